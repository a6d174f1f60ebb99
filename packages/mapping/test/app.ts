import { kAction } from '@pergola/core'
import mapping, { type MappingPluginOptions } from '@pergola/mapping'
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify'
import { expect, onTestFinished } from 'vitest'

export function createBareApp(server: FastifyServerOptions = {}) {
  const app = Fastify({ forceCloseConnections: true, ...server })
  onTestFinished(() => app.close())
  return app
}

export async function createApp(options: MappingPluginOptions = {}, server: FastifyServerOptions = {}) {
  const app = createBareApp(server)
  await app.register(mapping, options)
  return app
}

/** The body of a 200, else the status. `request` is a path, or a method and a path. */
export async function ask(app: FastifyInstance, request: string) {
  const [url, method = 'GET'] = request.split(' ').reverse()
  const response = await app.inject({ method: method as 'GET', url })
  return response.statusCode === 200 ? response.body : response.statusCode
}

export const coded = (code: string, message = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(message) })

/** An action as core's contract has it. The params plugin's own are tested with it in test/composition. */
export function actionOf(handler, routeOptions = {}) {
  return { [kAction]: { prepareForMessages: () => handler }, handler, ...routeOptions }
}
