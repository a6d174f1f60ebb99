import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { expect, onTestFinished } from 'vitest'
import { fuzzSettings } from '../../../test/support/fuzz.js'
import validation, {
  Default,
  Email,
  Field,
  group,
  Length,
  NotBlank,
  NotNull,
  Null,
  type ValidationOptions,
  validate,
} from '../src/index.js'

export const Create = group('Create', Default)
export const Update = group('Update', Default)

export const User = Type.Object({
  id: Field(Type.Integer(), Null({ groups: [Create] }), NotNull({ groups: [Update] })),
  name: Field(Type.String(), NotBlank({ groups: [Create] }), Length({ max: 10 })),
  email: Field(Type.String(), Email()),
})

/** Each violation as `path:constraint`. */
export function summarize(violations = []) {
  return violations.map(({ path, constraint }) => `${path}:${constraint}`)
}

export function failures(schema, value, options?) {
  return summarize(validate(schema, value, options).violations)
}

export function messages(schema, value, options?) {
  return (validate(schema, value, options).violations ?? []).map(({ message }) => message)
}

/** The values on which a constraint's verdict is not the expected one. */
export function misjudged(constraint, { pass = [], fail = [] }: { pass?: unknown[]; fail?: unknown[] }, options?) {
  const schema = Field(Type.Unknown(), constraint)
  const isValid = (value) => validate(schema, value, options).valid
  return [...pass.filter((value) => !isValid(value)), ...fail.filter(isValid)]
}

export function createBareApp(options = {}) {
  const app = Fastify(options)
  onTestFinished(() => app.close())
  return app
}

export async function createApp(options: ValidationOptions = {}, fastifyOptions = {}) {
  const app = createBareApp(fastifyOptions)
  await app.register(validation, options)
  return app
}

export function post(app, url: string, payload?, more = {}) {
  return app.inject({ method: 'POST', url, payload, ...more })
}

export function coded(code: string, text = '') {
  return { code: `PGL_${code}`, message: expect.stringContaining(text) }
}

/** What a call throws. */
export function thrownBy(call: () => unknown) {
  try {
    call()
  } catch (error) {
    return error
  }
}

export const fuzz = fuzzSettings(300, 20_260_101)
