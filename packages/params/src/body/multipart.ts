import type { Readable } from 'node:stream'
import { isJsonMediaType, isUpload, whenReplyEnds } from '@pergola/core'
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { ActionPlan } from '../arguments/plan.js'
import { addField, type Fields } from '../binding/sources.js'
import { abridge, FileTooLarge } from '../errors.js'
import type { Settings } from '../options.js'
import { decodeText } from './charset.js'
import { type DeclaredFiles, findDeclaredFiles } from './declared-files.js'
import { GrowingBuffer } from './growing-buffer.js'
import type { PartInfo } from './part-headers.js'
import { type PartSink, readParts } from './parts.js'
import { hasRegisteredMultipart, readRegisteredParts } from './registered-parts.js'
import { UploadStore } from './upload-store.js'

export type MultipartReader = (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: Readable,
  bodyLimit: number,
) => Promise<Fields>

const stores = new WeakMap<FastifyRequest, UploadStore>()

export function uploadStoreOf(request: FastifyRequest): UploadStore | undefined {
  return stores.get(request)
}

export function createMultipartReader(plan: ActionPlan, scope: FastifyInstance, settings: Settings): MultipartReader {
  const { limits, chosenLimits } = settings
  const declared = findDeclaredFiles(plan, limits.fileSize)
  const isRegistered = hasRegisteredMultipart(scope)
  const hasOwnSize = chosenLimits.fileSize !== undefined || declared.hasMaxSize
  const registeredLimits = {
    ...(chosenLimits.parts !== undefined && { parts: chosenLimits.parts }),
    ...(chosenLimits.files !== undefined && { files: chosenLimits.files }),
    // The collector applies our own limits, field by field.
    ...(hasOwnSize && { fileSize: Infinity }),
  }

  return async (request, reply, payload, bodyLimit) => {
    // @fastify/multipart reads the socket itself, so it cannot serve a body that a hook has replaced.
    const usesRegistered = isRegistered && payload === request.raw
    const files = usesRegistered && !hasOwnSize ? { ...declared, maxSizeOf: () => Infinity } : declared
    const store = new UploadStore(settings, request.log)
    const collector = new PartCollector(store, files, bodyLimit)
    try {
      await (usesRegistered
        ? readRegisteredParts(request, registeredLimits, collector.take)
        : readParts(payload, request.headers['content-type'], limits, collector.take))
    } catch (error) {
      await store.empty()
      throw error
    }
    stores.set(request, store)
    whenReplyEnds(reply, store.hold())
    return collector.fields()
  }
}

class PartCollector {
  readonly #store: UploadStore
  readonly #files: DeclaredFiles
  readonly #parts: { name: string; value?: unknown }[] = []
  /** Bytes that names and text may still take. */
  #allowance: number

  constructor(store: UploadStore, files: DeclaredFiles, bodyLimit: number) {
    this.#store = store
    this.#files = files
    this.#allowance = bodyLimit
  }

  readonly take: PartSink = async (info, content) => {
    const { name, fileName, type } = info
    // Its place is kept now, since parts can finish out of order.
    const part: { name: string; value?: unknown } = { name }
    this.#parts.push(part)
    this.#spend(name.length + (fileName?.length ?? 0))
    // A browser can only give a part a content type by sending it as a file.
    const isText = fileName === undefined || (isJsonMediaType(type) && this.#files.isValueField(name))
    part.value = await (isText
      ? this.#readText(info, content)
      : this.#store.add(fileName, type, limitFile(name, content, this.#files.maxSizeOf(name))))
  }

  fields(): Fields {
    const fields: Fields = Object.create(null)
    for (const { name, value } of this.#parts) {
      const isEmptyInput = isUpload(value) && value.name === '' && value.size === 0
      if (!isEmptyInput) addField(fields, name, value)
    }
    return fields
  }

  async #readText({ charset }: PartInfo, content: AsyncIterable<Buffer>): Promise<string> {
    const text = new GrowingBuffer()
    for await (const chunk of content) {
      this.#spend(chunk.length)
      text.append(chunk)
    }
    return decodeText(text.bytes(), charset)
  }

  #spend(size: number): void {
    this.#allowance -= size
    if (this.#allowance < 0) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
  }
}

async function* limitFile(field: string, content: AsyncIterable<Buffer>, maxSize: number): AsyncGenerator<Buffer> {
  let size = 0
  for await (const chunk of content) {
    size += chunk.length
    if (size > maxSize) throw new FileTooLarge(abridge(field), maxSize)
    yield chunk
  }
}
