import { Readable } from 'node:stream'
import { errorCodes, type FastifyInstance, type FastifyRequest } from 'fastify'
import { abridge, FileTooLarge, MalformedMultipart } from '../errors.js'
import type { ParamsLimits } from '../options.js'
import type { PartSink } from './parts.js'

type FileStream = Readable & { truncated?: boolean }

type RegisteredPart = { fieldname: string | undefined; mimetype: string } & (
  | { type: 'file'; file: FileStream; filename: string | undefined }
  | { type: 'field'; value: unknown; valueTruncated: boolean }
)

interface MultipartRequest {
  isMultipart?: () => boolean
  parts(options: { limits: ParamsLimits }): AsyncIterable<RegisteredPart>
}

export function hasRegisteredMultipart(scope: FastifyInstance): boolean {
  return scope.hasRequestDecorator('parts') && scope.hasRequestDecorator('isMultipart')
}

/** Reads parts through the application's @fastify/multipart, whose limits hold where `limits` has none. */
export async function readRegisteredParts(
  request: FastifyRequest,
  limits: ParamsLimits,
  sink: PartSink,
): Promise<void> {
  const decorated = request as unknown as MultipartRequest
  // Its content type parser, which would say so, is skipped, and with it the buffering of `attachFieldsToBody`.
  decorated.isMultipart = () => true
  try {
    for await (const part of decorated.parts({ limits })) await passOn(part, sink)
  } catch (cause) {
    request.raw.unpipe().resume()
    throw 'statusCode' in (cause as Error) ? cause : new MalformedMultipart((cause as Error).message, { cause })
  } finally {
    delete decorated.isMultipart
  }
}

function passOn(part: RegisteredPart, sink: PartSink): Promise<void> {
  const info = { name: part.fieldname ?? '', type: part.mimetype, charset: 'utf-8' }
  if (part.type === 'file') return sink({ ...info, fileName: part.filename ?? '' }, wholeFile(info.name, part.file))
  if (part.valueTruncated) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
  // It has already parsed a field that is marked as JSON.
  const text = typeof part.value === 'string' ? part.value : JSON.stringify(part.value)
  return sink({ ...info, fileName: undefined }, Readable.from([Buffer.from(text)]))
}

async function* wholeFile(field: string, file: FileStream): AsyncGenerator<Buffer> {
  let size = 0
  for await (const chunk of file as AsyncIterable<Buffer>) {
    size += chunk.length
    yield chunk
    if (file.truncated && file.readableLength === 0) break
  }
  if (file.truncated) throw new FileTooLarge(abridge(field), size)
}
