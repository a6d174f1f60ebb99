import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import send from '@fastify/send'
import { whenReplyEnds } from '@pergola/core'
import type { FastifyReply } from 'fastify'
import { FileNotFound, FileUnreadable, PreconditionFailed, RangeNotSatisfiable } from '../errors.js'
import { dispositionOf } from './disposition.js'
import type { DownloadedFile, DownloadedFileOptions } from './downloaded-file.js'

// No file has such a name, and it cannot be escaped for @fastify/send.
const LONE_SURROGATE = /\p{Cs}/u

/** Sets the headers of a download. Gives its payload, or a promise of it. */
export function sendFile({ source, options }: DownloadedFile, reply: FastifyReply): unknown {
  if (typeof source === 'string') return sendPath(source, options, reply)
  if (source instanceof URL) return sendPath(fileURLToPath(source), options, reply)
  if (source instanceof Uint8Array) {
    describeFile(reply, options)
    return source
  }
  return sendStream(source, options, reply)
}

async function sendPath(path: string, options: DownloadedFileOptions, reply: FastifyReply): Promise<Readable> {
  const file = resolve(options.root ?? '', path)
  if (LONE_SURROGATE.test(file) || (options.root !== undefined && !isInside(options.root, file)))
    throw new FileNotFound()

  const { method, headers } = reply.request
  // Ranges and conditions are about reading a resource, not about the outcome of a POST or an error page.
  const isRead = (method === 'GET' || method === 'HEAD') && reply.statusCode === 200
  const request = { method, headers: isRead ? headers : {} } as unknown as Readable
  const found = await send(request, encodeURIComponent(basename(file)), {
    root: dirname(file),
    acceptRanges: isRead,
    cacheControl: false,
    contentType: false,
    dotfiles: 'allow',
    index: false,
  })
  if (found.type !== 'file') throw refusalOf(found, reply)

  if (found.statusCode === 304) return reply.code(304).headers(found.headers).send() as never
  await whenReadable(found.stream)
  closeWithReply(found.stream, reply)
  if (isRead) reply.code(found.statusCode)
  reply.headers(found.headers)
  describeFile(reply, { ...options, name: options.name ?? basename(file) }, file)
  return found.stream
}

async function sendStream(stream: Readable, options: DownloadedFileOptions, reply: FastifyReply): Promise<Readable> {
  await whenReadable(stream)
  closeWithReply(stream, reply)
  describeFile(reply, options)
  if (options.size !== undefined) reply.header('content-length', options.size)
  if (reply.request.method !== 'HEAD') return stream
  // Fastify would read it to the end for nothing.
  stream.destroy()
  return Readable.from([])
}

/** Fastify closes the stream of an abandoned reply, but never hears of one that was still waiting behind another. */
function closeWithReply(stream: Readable, reply: FastifyReply): void {
  if (reply.raw.socket === null) whenReplyEnds(reply, () => stream.destroy())
}

/** Waits for a file stream to open, so that a failure is an ordinary error reply without the download's headers. */
function whenReadable(stream: Readable & { pending?: boolean }): Promise<void> {
  return new Promise((proceed, refuse) => {
    const fail = (cause: NodeJS.ErrnoException): void =>
      refuse(
        cause.code === 'ENOENT' || cause.code === 'ENOTDIR'
          ? new FileNotFound({ cause })
          : new FileUnreadable({ cause }),
      )
    if (stream.errored) fail(stream.errored)
    else if (stream.pending === true && !stream.destroyed)
      stream.once('ready', proceed).once('close', proceed).once('error', fail)
    else proceed()
  })
}

function isInside(root: string, file: string): boolean {
  const path = relative(root, file)
  return path !== '..' && !path.startsWith(`..${sep}`) && !isAbsolute(path)
}

function refusalOf(result: send.SendResult, reply: FastifyReply): Error {
  const cause = result.type === 'error' ? result.metadata.error : undefined
  switch (result.statusCode) {
    case 412:
      return new PreconditionFailed()
    case 416:
      reply.header('content-range', result.headers['Content-Range'])
      return new RangeNotSatisfiable()
    case 500:
      return new FileUnreadable({ cause })
    default:
      return new FileNotFound({ cause })
  }
}

function describeFile(reply: FastifyReply, { name, type, inline = false }: DownloadedFileOptions, path = ''): void {
  if (type !== undefined) reply.type(type)
  else if (!reply.hasHeader('content-type')) reply.type(typeByExtension(name ?? '', path))
  reply.header('content-disposition', dispositionOf(name, inline))
  reply.header('x-content-type-options', 'nosniff')
}

function typeByExtension(name: string, path: string): string {
  const type = send.mime.getType(name) ?? send.mime.getType(path) ?? 'application/octet-stream'
  return send.isUtf8MimeType(type) ? `${type}; charset=utf-8` : type
}
