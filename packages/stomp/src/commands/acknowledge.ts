import { BadFrame } from '../errors.js'
import { attempt, type MaybePromise } from '../maybe-async.js'
import { type Frame, requireHeader } from '../protocol/frame.js'
import type { Connection } from '../session/connection.js'
import { type Outcome, QueueSubscription } from '../session/queue-subscription.js'

/** ACK and NACK. */
export function acknowledge(connection: Connection, frame: Frame): MaybePromise<void> {
  const { transaction, receipt } = frame.headers
  const id = deliveryIdOf(connection, frame)
  if (connection.version === '1.2' && !(/^[1-9]\d*$/.test(id) && Number(id) <= connection.lastAckId)) {
    throw new BadFrame(`the id of ${frame.command} is not the "ack" header of a message sent to this session`)
  }
  if (transaction !== undefined) return connection.transactions.hold(transaction, frame)
  if (receipt !== undefined) return applyAcknowledgement(connection, frame)
  // Nothing was promised to the client, and a broker that was not told delivers the message again.
  return attempt(
    () => applyAcknowledgement(connection, frame),
    (error) => connection.report(error, undefined),
  )
}

/** Does nothing for a message that is not held: one from a topic, or one that has been settled. */
export function applyAcknowledgement(connection: Connection, frame: Frame): MaybePromise<void> {
  const id = deliveryIdOf(connection, frame)
  for (const subscription of connection.subscriptions.values()) {
    if (!(subscription instanceof QueueSubscription)) continue
    const ackId = connection.version === '1.2' ? id : subscription.ackIdOf(id)
    if (ackId !== undefined && subscription.holds(ackId)) return subscription.settle(ackId, outcomeOf(frame))
  }
}

function deliveryIdOf({ version }: Connection, frame: Frame): string {
  return requireHeader(frame, version === '1.2' ? 'id' : 'message-id')
}

function outcomeOf({ command, headers }: Frame): Outcome {
  if (command === 'ACK') return 'acknowledge'
  return headers.requeue === 'false' ? 'dead-letter' : 'redeliver'
}
