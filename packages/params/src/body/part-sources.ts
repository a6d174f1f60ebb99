import { finished, type Readable } from 'node:stream'
import { Busboy, type BusboyHeaders } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'
import { MalformedMultipart, TooMany } from '../errors.js'
import type { ParamsLimits } from '../options.js'
import { asClientError } from './raw-body.js'

export type FileStream = Readable & { truncated?: boolean }

/** Receives the parts of a multipart body, in order. */
export interface PartSink {
  field(name: string, value: unknown, truncated: boolean): void
  file(name: string, stream: FileStream, fileName: string | undefined, type: string): Promise<void>
}

export interface PartOptions {
  readonly limits: Pick<ParamsLimits, 'parts' | 'files' | 'fileSize'> & { fieldSize?: number }
  readonly defCharset: string
}

/** Reads parts with a parser of our own. After a failure the rest of the body is discarded. */
export function readParts(
  request: FastifyRequest,
  payload: Readable,
  options: PartOptions,
  sink: PartSink,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const parser = createParser(request, options)
    const streams: Readable[] = []
    const files: Promise<void>[] = []
    let hasFailed = false

    function fail(error: Error): void {
      hasFailed = true
      payload.unpipe(parser).resume()
      for (const stream of streams) stream.destroy()
      reject(error)
    }
    const failAsMalformed = (cause: Error): void => fail(new MalformedMultipart(cause.message, { cause }))

    parser.on('field', (name, value, _nameTruncated, truncated) => {
      try {
        sink.field(name, value, truncated)
      } catch (error) {
        fail(error as Error)
      }
    })
    parser.on('file', (name, stream, fileName, _encoding, type) => {
      streams.push(stream.on('error', failAsMalformed))
      if (hasFailed) stream.destroy()
      else files.push(sink.file(name, stream, fileName, type).catch(fail))
    })
    parser.on('partsLimit', () => fail(new TooMany(options.limits.parts ?? 0, 'parts')))
    parser.on('filesLimit', () => fail(new TooMany(options.limits.files ?? 0, 'files')))
    parser.on('error', (error) => failAsMalformed(error as Error))
    parser.on('finish', () => void Promise.all(files).then(() => resolve()))
    finished(payload, { writable: false }, (error) => error && fail(asClientError(error)))
    payload.pipe(parser)
  })
}

function createParser(request: FastifyRequest, options: PartOptions): InstanceType<typeof Busboy> {
  try {
    return new Busboy({ ...options, headers: request.headers as BusboyHeaders })
  } catch (cause) {
    throw new MalformedMultipart('Content-Type names no boundary', { cause })
  }
}

type RegisteredPart =
  | { type: 'file'; fieldname: string; file: FileStream; filename: string | undefined; mimetype: string }
  | { type: 'field'; fieldname: string; value: unknown; valueTruncated: boolean }

interface MultipartRequest {
  isMultipart?: () => boolean
  parts(options: PartOptions): AsyncIterable<RegisteredPart>
}

/** Reads parts through the application's @fastify/multipart, so that its options hold. */
export async function readRegisteredParts(
  request: FastifyRequest,
  options: PartOptions,
  sink: PartSink,
): Promise<void> {
  const decorated = request as unknown as MultipartRequest
  // Its content type parser, which would say so, is skipped, and with it the buffering of `attachFieldsToBody`.
  decorated.isMultipart = () => true
  try {
    for await (const part of decorated.parts(options)) {
      if (part.type === 'file') await sink.file(part.fieldname, part.file, part.filename, part.mimetype)
      else sink.field(part.fieldname, part.value, part.valueTruncated)
    }
  } catch (cause) {
    request.raw.unpipe().resume()
    throw 'statusCode' in (cause as Error) ? cause : new MalformedMultipart((cause as Error).message, { cause })
  } finally {
    delete decorated.isMultipart
  }
}
