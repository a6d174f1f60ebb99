import mapping from '@pergola/mapping'
import params, { action } from '@pergola/params'
import stomp from '@pergola/stomp'
import validation, { Field, NotBlank, Valid } from '@pergola/validation'
import weed from '@pergola/weed'
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import { describe, onTestFinished } from 'vitest'

export const Note = Type.Object({ text: Field(Type.String(), NotBlank()) })

type Build = (options?: Record<string, object>) => Promise<{ app: FastifyInstance }>

/** Runs a suite twice: with a neighbour registered before all five plugins, and after them. `POST /notes` is mapped. */
export function describeBeside(
  title: string,
  registerNeighbour: (app: FastifyInstance) => unknown,
  suite: (build: Build) => void,
) {
  describe.each(['before', 'after'])(`${title}, registered %s`, (when) => {
    suite(async (options = {}) => {
      const app = Fastify()
      onTestFinished(() => app.close())
      if (when === 'before') await registerNeighbour(app)
      for (const [name, plugin] of Object.entries({ mapping, params, validation, stomp }))
        await app.register(plugin, options[name])
      await app.register(weed, { url: 'sqlite::memory:' })
      if (when === 'after') await registerNeighbour(app)
      app.mapping(
        '/notes',
        { method: 'POST' },
        action({ note: Valid(Note) }, ({ note }) => note),
      )
      return { app }
    })
  })
}

export const listen = (app: FastifyInstance) => app.listen({ host: '127.0.0.1', port: 0 })

export const postNote = (app: FastifyInstance, text: string, headers = {}) =>
  app.inject({ method: 'POST', url: '/notes', payload: { text }, headers })
