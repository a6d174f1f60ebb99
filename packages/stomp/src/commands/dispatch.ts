import { BadFrame } from '../errors.js'
import { andThen, type MaybePromise } from '../maybe-async.js'
import type { Frame } from '../protocol/frame.js'
import type { Connection } from '../session/connection.js'
import type { Session } from '../session/session.js'
import { acknowledge } from './acknowledge.js'
import { connect } from './connect.js'
import { send } from './send.js'
import { subscribe, unsubscribe } from './subscribe.js'
import { abort, begin, commit } from './transaction.js'

type Command = (connection: Connection, frame: Frame, session: Session) => MaybePromise<void>

const COMMANDS = new Map<string, Command>([
  ['SEND', send],
  ['SUBSCRIBE', subscribe],
  ['UNSUBSCRIBE', unsubscribe],
  ['ACK', acknowledge],
  ['NACK', acknowledge],
  ['BEGIN', begin],
  ['COMMIT', commit],
  ['ABORT', abort],
  ['DISCONNECT', (connection) => connection.unsubscribeAll()],
])

/** Runs one frame, and then sends its receipt. */
export function dispatch(connection: Connection, frame: Frame): MaybePromise<void> {
  const { command, headers, body } = frame
  const { session } = connection
  if (command === 'CONNECT' || command === 'STOMP') {
    if (session !== undefined) throw new BadFrame(`${command} on a session that is already connected`)
    return connect(connection, frame)
  }
  const run = COMMANDS.get(command)
  if (run === undefined) throw new BadFrame(`unknown command ${JSON.stringify(command.slice(0, 32))}`)
  if (session === undefined) throw new BadFrame(`${command} before CONNECT`)
  // STOMP 1.2, "Body": of a client's frames, only SEND may have one.
  if (command !== 'SEND' && body.length > 0) throw new BadFrame(`${command} cannot have a body`)

  const result = run(connection, frame, session)
  if (headers.receipt === undefined && command !== 'DISCONNECT') return result
  return andThen(result, () => {
    if (headers.receipt !== undefined) connection.send('RECEIPT', { 'receipt-id': headers.receipt })
    if (command === 'DISCONNECT') connection.close('disconnect')
  })
}
