import { Socket } from 'node:net'
import type { FastifyRequest } from 'fastify'
import { dispatch } from '../commands/dispatch.js'
import type { Endpoint } from '../endpoint.js'
import { LimitExceeded, Timeout, toPublicError } from '../errors.js'
import { andThen, attempt, type MaybePromise, whenAll } from '../maybe-async.js'
import type { DisconnectReason } from '../options.js'
import { encodeErrorFrame } from '../protocol/error-frame.js'
import { encodeFrame, type Frame, type FrameHeaders, type Version } from '../protocol/frame.js'
import { Outbox, type OutboxOwner } from '../transport/outbox.js'
import { CloseCode, closeCodeFor, toCloseReason, type WebSocketLike } from '../transport/socket.js'
import { Inbox, type InboxOwner } from './inbox.js'
import type { Pulse } from './pulse.js'
import type { Session } from './session.js'
import type { Subscription } from './subscription.js'
import { Transactions } from './transactions.js'
import type { FilterUsage } from './wildcard-filter.js'

const HEARTBEAT = Buffer.from('\n')
/** Finds a dead peer that asked for no heart-beats. */
const TCP_KEEP_ALIVE_MS = 60_000

/** One WebSocket from its upgrade to its close. What each frame does is in `commands/`. */
export class Connection implements InboxOwner, OutboxOwner {
  readonly endpoint: Endpoint
  readonly request: FastifyRequest
  readonly inbox: Inbox
  readonly outbox: Outbox
  readonly subscriptions = new Map<string, Subscription>()
  readonly filterUsage: FilterUsage = { decisions: 0, waitingBytes: 0 }
  /** Set by a successful CONNECT. */
  session: Session | undefined
  lastAckId = 0
  /** Once set, the session is over, though the socket may still be closing. */
  endReason: DisconnectReason | undefined
  readonly #socket: WebSocketLike
  #pulse: Pulse | undefined
  #transactions: Transactions | undefined
  /** When to stop waiting: for CONNECT, for the last frames of a closed socket, or for the closing handshake. */
  #deadline: number | undefined
  #isSocketClosed = false
  #isStalled = false

  constructor(endpoint: Endpoint, socket: WebSocketLike, request: FastifyRequest) {
    const { limits, connectTimeout } = endpoint.settings
    const stream = request.raw.socket instanceof Socket ? request.raw.socket : undefined
    stream?.setKeepAlive(true, TCP_KEEP_ALIVE_MS)
    this.endpoint = endpoint
    this.request = request
    this.inbox = new Inbox(socket, limits, this)
    this.outbox = new Outbox(socket, stream, limits.maxOutboundBytes, this)
    this.#socket = socket
    this.#deadline = performance.now() + connectTimeout
    socket.on('message', (data) => {
      this.inbox.receive(data)
      this.outbox.flushIfAlone()
    })
    socket.on('close', () => this.#socketClosed())
  }

  get version(): Version {
    return this.inbox.parser.version
  }

  get transactions(): Transactions {
    this.#transactions ??= new Transactions(this.endpoint.settings.limits)
    return this.#transactions
  }

  open(session: Session, pulse: Pulse): void {
    this.session = session
    this.#pulse = pulse
    if (!this.#isSocketClosed) this.#deadline = undefined
    this.endpoint.registry.add(session)
  }

  run(frame: Frame): MaybePromise<void> {
    this.endpoint.counts.framesReceived++
    return dispatch(this, frame)
  }

  send(command: string, headers: FrameHeaders): void {
    this.outbox.writeText(encodeFrame(command, headers, this.version))
  }

  /** Whether a queue should hand it a message now, instead of keeping it for another consumer. */
  canTakeMore(): boolean {
    return !this.endpoint.isClosing && !this.outbox.isCongested()
  }

  drained(): void {
    for (const subscription of this.subscriptions.values()) subscription.resume()
  }

  stalled(): void {
    // An ERROR frame would only queue up behind what the client is not reading. The close event does the rest.
    this.#isStalled = true
    this.#socket.terminate()
  }

  caughtUp(): void {
    if (this.#isSocketClosed) this.#end('socket-closed')
  }

  /** Logs an error and tells the application's listener. */
  report(error: unknown, destination: string | undefined): void {
    const level = toPublicError(error).statusCode < 500 ? 'info' : 'error'
    this.request.log[level]({ err: error, session: this.session?.id, destination }, 'STOMP frame failed')
    void this.endpoint.notify('onError', { session: this.session, error, destination })
  }

  /** STOMP 1.2, "ERROR": the server closes the connection right after it. */
  fail(error: unknown, receipt?: string, destination?: string): void {
    if (this.endReason === undefined) {
      const shown = toPublicError(error)
      this.outbox.writeText(encodeErrorFrame(shown, receipt, this.version))
      this.#closeSocket(closeCodeFor(shown.statusCode), shown.code)
    }
    this.report(error, destination)
    this.#end(error instanceof Timeout ? 'timeout' : 'error')
  }

  close(reason: DisconnectReason, text = ''): void {
    if (this.endReason !== undefined) return
    this.#closeSocket(reason === 'shutdown' ? CloseCode.goingAway : CloseCode.normal, text)
    this.#end(reason)
  }

  /** Ends every subscription, which returns unacknowledged messages to their queues. */
  unsubscribeAll(): MaybePromise<void> {
    const subscriptions = [...this.subscriptions.values()]
    this.subscriptions.clear()
    // First all of them, or a message that one gives back could go to the next.
    for (const subscription of subscriptions) subscription.isOpen = false
    return whenAll(subscriptions.map((subscription) => subscription.close()))
  }

  tick(now: number, period: number): void {
    if (this.#deadline !== undefined) {
      if (now >= this.#deadline) this.#expire()
      return
    }
    const { inbox, outbox } = this
    // A socket that we do not read cannot be blamed for its silence.
    if (this.#pulse?.isSilent(now, inbox.hasHeard || this.#socket.isPaused)) {
      this.fail(new Timeout('a heart-beat'))
    } else if (this.#pulse?.isBeatDue(now, period, outbox.hasWritten)) {
      outbox.writeText(HEARTBEAT)
      outbox.flush()
    }
    inbox.hasHeard = false
    outbox.hasWritten = false
  }

  #expire(): void {
    if (this.#isSocketClosed) this.#end('socket-closed')
    else if (this.endReason === undefined) this.fail(new Timeout('CONNECT'))
    else this.#socket.terminate()
  }

  #closeSocket(code: number, text: string): void {
    this.outbox.flush()
    this.#socket.close(code, toCloseReason(text))
    this.#deadline = performance.now() + this.endpoint.settings.closeTimeout
  }

  #socketClosed(): void {
    this.#isSocketClosed = true
    const { limits, closeTimeout } = this.endpoint.settings
    if (this.endReason !== undefined) {
      this.endpoint.forget(this)
    } else if (this.#isStalled) {
      this.report(new LimitExceeded('unread bytes', limits.maxOutboundBytes, 'maxOutboundBytes'), undefined)
      this.#end('stalled')
    } else if (this.inbox.running === undefined) {
      this.#end('socket-closed')
    } else {
      // What the client sent before it left still takes effect.
      this.#deadline = performance.now() + closeTimeout
    }
  }

  #end(reason: DisconnectReason): void {
    if (this.endReason !== undefined) return
    this.endReason = reason
    this.inbox.stop()
    this.#transactions = undefined
    const { endpoint, session } = this
    if (session !== undefined) {
      endpoint.registry.delete(session)
      const released = attempt(
        () => this.unsubscribeAll(),
        (error) => this.report(error, undefined),
      )
      endpoint.awaitAtClose(andThen(released, () => endpoint.notify('onDisconnect', { session, reason })))
    }
    // A handler may still be running.
    endpoint.awaitAtClose(this.inbox.running)
    if (this.#isSocketClosed) endpoint.forget(this)
  }
}
