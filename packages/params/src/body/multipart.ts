import type { Readable } from 'node:stream'
import { isJsonMediaType, isUpload } from '@pergola/core'
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { ActionPlan } from '../arguments/plan.js'
import { addField, type Fields } from '../binding/sources.js'
import { abridge, FileTooLarge } from '../errors.js'
import type { Settings } from '../options.js'
import { declaredCharsetOf, decode, decodeStructuredBody } from './charset.js'
import { declaredFileSizes, lastNameOf } from './file-sizes.js'
import { type FileStream, type PartSink, readParts, readRegisteredParts } from './part-sources.js'
import { UploadStore } from './upload-store.js'

export type MultipartReader = (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: Readable,
  bodyLimit: number,
) => Promise<Fields>

interface PartRules {
  readonly bodyLimit: number
  readonly charset: string
  maxSizeOf(field: string): number
  /** Whether a JSON file under this name is meant as an argument's value, as when a browser sends a Blob. */
  takesJson(field: string): boolean
}

const stores = new WeakMap<FastifyRequest, UploadStore>()

export function uploadStoreOf(request: FastifyRequest): UploadStore | undefined {
  return stores.get(request)
}

export function createMultipartReader(plan: ActionPlan, scope: FastifyInstance, settings: Settings): MultipartReader {
  const { limits, chosenLimits } = settings
  const sizes = declaredFileSizes(plan, limits.fileSize)
  const isRegistered = scope.hasRequestDecorator('parts') && scope.hasRequestDecorator('isMultipart')
  const hasOwnSize = chosenLimits.fileSize !== undefined || sizes.hasMaxSize
  const maxSizeOf = isRegistered && !hasOwnSize ? () => Infinity : sizes.of
  const takesJson = (field: string): boolean => !sizes.declares(lastNameOf(field)) && sizes.declaresValue(field)
  const registeredLimits = {
    ...(chosenLimits.parts !== undefined && { parts: chosenLimits.parts }),
    ...(chosenLimits.files !== undefined && { files: chosenLimits.files }),
    ...(hasOwnSize && { fileSize: Infinity }),
  }

  return async (request, reply, payload, bodyLimit) => {
    const store = new UploadStore(settings, request.log)
    const charset = declaredCharsetOf(request.headers['content-type'])
    const collector = new PartCollector(store, { bodyLimit, charset, maxSizeOf, takesJson })
    // Latin-1 keeps the bytes as they are, for the charsets that the parser does not know.
    const defCharset = charset === 'utf-8' ? charset : 'latin1'
    const ownLimits = { parts: limits.parts, files: limits.files, fieldSize: bodyLimit }
    try {
      // @fastify/multipart reads the socket itself, so it cannot serve a body that a hook has replaced.
      await (isRegistered && payload === request.raw
        ? readRegisteredParts(request, { limits: registeredLimits, defCharset }, collector)
        : readParts(request, payload, { limits: ownLimits, defCharset }, collector))
    } catch (error) {
      await store.empty()
      throw error
    }
    stores.set(request, store)
    const release = store.hold()
    if (reply.raw.destroyed || request.raw.socket?.destroyed) release()
    else reply.raw.once('close', release)
    return collector.fields()
  }
}

class PartCollector implements PartSink {
  readonly #store: UploadStore
  readonly #rules: PartRules
  readonly #parts: { name: string | undefined; value: unknown }[] = []
  #textSize = 0

  constructor(store: UploadStore, rules: PartRules) {
    this.#store = store
    this.#rules = rules
  }

  field(name: string | undefined, value: unknown, truncated: boolean): void {
    // @fastify/multipart has already parsed a field that is marked as JSON.
    const text = typeof value === 'string' ? this.#decode(value) : JSON.stringify(value)
    this.#countText(truncated ? Infinity : Buffer.byteLength(text) + (name?.length ?? 0))
    this.#parts.push({ name, value: text })
  }

  async file(name: string | undefined, stream: FileStream, fileName: string | undefined, type: string): Promise<void> {
    const field = name ?? ''
    // Its place is kept now, since files can finish out of order.
    const part = { name, value: undefined as unknown }
    this.#parts.push(part)
    const upload = await this.#store.add(fileName ?? '', type, limitFile(field, stream, this.#rules.maxSizeOf(field)))
    part.value = upload
    if (isJsonMediaType(type) && this.#rules.takesJson(field)) {
      this.#countText(upload.size)
      part.value = decodeStructuredBody(await upload.buffer(), undefined)
    }
  }

  fields(): Fields {
    const fields: Fields = Object.create(null)
    for (const { name, value } of this.#parts) {
      const isEmptyInput = isUpload(value) && value.name === '' && value.size === 0
      if (name !== undefined && !isEmptyInput) addField(fields, name, value)
    }
    return fields
  }

  #decode(text: string): string {
    const { charset } = this.#rules
    // Text beyond Latin-1 was decoded by a charset of the part's own.
    const isBytes = charset !== 'utf-8' && !/[\u0100-\uffff]/.test(text)
    return isBytes ? decode(Buffer.from(text, 'latin1'), charset) : text
  }

  #countText(size: number): void {
    this.#textSize += size
    if (this.#textSize > this.#rules.bodyLimit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
  }
}

async function* limitFile(field: string, stream: FileStream, maxSize: number): AsyncGenerator<Buffer> {
  let size = 0
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    size += chunk.length
    if (size > maxSize) throw new FileTooLarge(abridge(field), maxSize)
    yield chunk
    if (stream.truncated && stream.readableLength === 0) break
  }
  // Cut short by the application's @fastify/multipart, at its own limit.
  if (stream.truncated) throw new FileTooLarge(abridge(field), size)
}
