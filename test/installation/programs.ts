// For each plugin, the least that shows it at work. Each has a wrong line too, which only real types refuse.

interface Program {
  imports: string
  body: string
  prints: string
  needsTypeBox?: boolean
}

export const PROGRAMS: Record<string, Program> = {
  mapping: {
    imports: `import mapping from 'SCOPE/mapping'`,
    body: `
      await app.register(mapping)
      app.mapping('/{file}.json', ({ params }) => params.file)
      // @ts-expect-error
      app.mapping('/{a}', ({ params }) => params.a.toFixed)
      console.log((await app.inject('/notes.json')).body)`,
    prints: 'notes',
  },
  params: {
    needsTypeBox: true,
    imports: `import params, { action } from 'SCOPE/params'`,
    body: `
      await app.register(params)
      FormatRegistry.Set('digit', (text) => /^\\d$/.test(text))
      app.post('/sum', action({ a: Type.Integer(), b: Type.String({ format: 'digit' }) }, ({ a, b }) => ({ sum: a + Number(b) })))
      // @ts-expect-error
      action({ a: Type.Integer() }, ({ a }) => a.length)
      const headers = { 'content-type': 'application/x-www-form-urlencoded' }
      console.log((await app.inject({ method: 'POST', url: '/sum?a=1', headers, payload: 'b=2' })).body)`,
    prints: '{"sum":3}',
  },
  validation: {
    needsTypeBox: true,
    imports: `import validation, { Field, NotBlank, Valid } from 'SCOPE/validation'`,
    body: `
      await app.register(validation)
      FormatRegistry.Set('short', (text) => text.length < 9)
      const name = Field(Type.String({ format: 'short' }), NotBlank())
      app.post('/named', { schema: { body: Valid(Type.Object({ name })) } }, () => 'ok')
      // @ts-expect-error
      void (() => Field(Type.Integer(), NotBlank()))
      console.log((await app.inject({ method: 'POST', url: '/named', payload: { name: ' ' } })).json().message)`,
    prints: 'name: must not be blank',
  },
  stomp: {
    imports: `import stomp from 'SCOPE/stomp'`,
    body: `
      await app.register(stomp)
      // @ts-expect-error
      void (() => app.stomp.sendTo(1, 'news'))
      await app.ready()
      await app.stomp.sendTo('/topic/news', 'hello')
      console.log(app.stomp.stats().brokerConnected)`,
    prints: 'true',
  },
  weed: {
    imports: `import weed from 'SCOPE/weed'`,
    body: `
      // @ts-expect-error
      void (() => app.db.table('t').limit({}))
      try {
        await app.register(weed, { url: 'postgres://127.0.0.1/unused' })
      } catch (error) {
        console.log(/npm install pg/.test(String(error)))
      }`,
    prints: 'true',
  },
}

/** One module that runs the named programs, each on an application of its own. */
export function programOf(names: string[], scope: string) {
  const programs = names.map((name) => PROGRAMS[name])
  const source = [
    `import Fastify from 'fastify'`,
    programs.some(({ needsTypeBox }) => needsTypeBox) ? `import { FormatRegistry, Type } from '@sinclair/typebox'` : '',
    ...programs.map(({ imports }) => imports.replace('SCOPE', scope)),
    'async function main() {',
    ...programs.map(({ body }) => `{ const app = Fastify()\n${body}\nawait app.close() }`),
    '}',
    'main()',
  ].join('\n')
  return { source, prints: programs.map(({ prints }) => prints).join('\n') }
}
