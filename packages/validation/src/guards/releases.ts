import type { GuardRelease } from '@pergola/core'
import type { FastifyReply, onErrorHookHandler } from 'fastify'

const pending = new WeakMap<FastifyReply, GuardRelease[]>()

/** Keeps what undoes a guard for the case that the request fails: with an error, or with a status of 400 or more. */
export function releaseOnFailure(reply: FastifyReply, release: GuardRelease): void {
  pending.set(reply, [...(pending.get(reply) ?? []), release])
  reply.raw.once('finish', () => {
    if (reply.statusCode >= 400) releaseGuards(reply)
  })
}

export function releaseGuards(reply: FastifyReply): Promise<unknown> | undefined {
  const releases = pending.get(reply)
  pending.delete(reply)
  return releases && Promise.allSettled(releases.map((release) => release()))
}

/** An error handler may answer 200, and the client may have left. Waiting lets a retry find the lock free. */
export const releaseOnError: onErrorHookHandler = (_request, reply, _error, done) => {
  const released = releaseGuards(reply)
  if (released === undefined) done()
  else released.then(() => done())
}
