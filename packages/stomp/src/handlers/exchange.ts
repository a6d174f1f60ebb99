import type { MessageExchange, MessageSession } from '@pergola/core'
import { travellingHeaders } from '../messages/content.js'
import type { Frame, FrameHeaders } from '../protocol/frame.js'

/** A frame as guards, actions and handlers see it. */
export class FrameExchange implements MessageExchange {
  readonly transport = 'message'
  readonly destination: string
  readonly params: Readonly<Record<string, string>>
  readonly headers: FrameHeaders
  readonly body: unknown
  readonly rawBody: Buffer
  readonly session: MessageSession
  args: Readonly<Record<string, unknown>> | undefined
  readonly #command: string
  #query: FrameHeaders | undefined

  constructor(frame: Frame, params: Readonly<Record<string, string>>, body: unknown, session: MessageSession) {
    this.destination = frame.headers.destination as string
    this.params = params
    this.headers = frame.headers
    this.body = body
    this.rawBody = frame.body
    this.session = session
    this.#command = frame.command
  }

  get query(): FrameHeaders {
    if (this.#query !== undefined) return this.#query
    const custom = travellingHeaders(this.headers)
    delete custom['content-type']
    // The subscription's id must not be taken for an argument called `id`.
    if (this.#command === 'SUBSCRIBE') delete custom.id
    this.#query = custom
    return custom
  }
}
