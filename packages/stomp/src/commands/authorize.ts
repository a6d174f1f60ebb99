import { Forbidden } from '../errors.js'
import { andThen, type MaybePromise } from '../maybe-async.js'
import type { AccessAttempt } from '../options.js'
import type { Connection } from '../session/connection.js'

/** Runs `proceed` if the application permits the frame, and the session is still there by then. */
export function whenAuthorized(
  connection: Connection,
  access: AccessAttempt,
  proceed: () => MaybePromise<void>,
): MaybePromise<void> {
  const { options } = connection.endpoint
  if (options.authorize === undefined) return proceed()
  return andThen(options.authorize(access), (answer) => {
    if (answer !== true) throw new Forbidden(access.command, access.destination)
    if (connection.endReason === undefined) return proceed()
  })
}
