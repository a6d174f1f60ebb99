import { BadOption, toPublicError, Unauthenticated } from '../errors.js'
import { andThen, attempt, type MaybePromise } from '../maybe-async.js'
import type { Frame, FrameHeaders } from '../protocol/frame.js'
import { chooseVersion, negotiateHeartbeat } from '../protocol/negotiation.js'
import type { Connection } from '../session/connection.js'
import { Pulse } from '../session/pulse.js'
import { Session } from '../session/session.js'

export function connect(connection: Connection, { headers }: Frame): MaybePromise<void> {
  const { endpoint } = connection
  const { heartbeat } = endpoint.settings
  const version = chooseVersion(headers['accept-version'])
  connection.inbox.parser.version = version
  const hasHeartbeats = version !== '1.0'
  const intervals = negotiateHeartbeat(heartbeat, hasHeartbeats ? headers['heart-beat'] : undefined)
  const attributes = endpoint.options.authenticate === undefined ? undefined : new Map<string, unknown>()

  return andThen(attributes && authenticate(connection, headers, attributes), (user) => {
    // It timed out, or the server closed, while `authenticate` ran.
    if (connection.endReason !== undefined) return
    const session = new Session(connection, user, attributes)
    connection.open(session, new Pulse(intervals, heartbeat.grace))
    connection.send('CONNECTED', {
      version,
      session: session.id,
      'heart-beat': hasHeartbeats ? `${heartbeat.outgoing},${heartbeat.incoming}` : undefined,
      'user-name': user,
    })
    return endpoint.notify('onConnect', { session, headers })
  })
}

function authenticate(
  { endpoint, request }: Connection,
  headers: FrameHeaders,
  attributes: Map<string, unknown>,
): MaybePromise<string | undefined> {
  const answer = attempt(
    () => endpoint.options.authenticate?.({ request, headers, attributes }),
    (cause) => {
      throw toPublicError(cause).statusCode < 500 ? cause : new Unauthenticated({ cause })
    },
  )
  return andThen(answer, (user: unknown) => {
    if (user === undefined || user === null || user === '') return undefined
    // Such as `false`, which must not let the client in as anonymous.
    if (typeof user !== 'string') throw new BadOption('The result of authenticate', 'a user name or undefined')
    return user
  })
}
