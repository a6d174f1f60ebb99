import mapping from '@pergola/mapping'
import params, { action, Body, UploadedFile } from '@pergola/params'
import validation, {
  CodePointLength,
  Email,
  Field,
  Max,
  memoryLock,
  NoRepeatSubmit,
  SafeHtml,
  UniqueElements,
  Url,
} from '@pergola/validation'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'

const Tree = Type.Recursive((This) => Type.Object({ name: Field(Type.String()), kid: Type.Optional(This) }))
const Fields = Type.Object({
  a: Field(Type.Array(Type.Integer())),
  count: Field(Type.Integer()),
  ratio: Field(Type.Number()),
  big: Field(Type.BigInt()),
  price: Field(Type.String(), Max(100)),
  email: Field(Type.String(), Email()),
  url: Field(Type.String(), Url()),
  link: Field(Type.String({ format: 'url' })),
  uri: Field(Type.String({ format: 'uri' })),
  html: Field(Type.String(), SafeHtml()),
  nickname: Field(Type.String(), CodePointLength({ max: 20, normalizationStrategy: 'NFC' })),
  distinct: Field(Type.Array(Type.Unknown()), UniqueElements()),
  scores: Field(Type.Record(Type.String(), Type.Integer())),
  tree: Field(Tree),
})
const ok = () => ({ ok: true })
const TENFOLD = { method: 'POST', bodyLimit: 12 * 2 ** 20 } as const

const app = Fastify()
await app.register(mapping)
await app.register(params, { uploadDirectory: process.env.UPLOAD_DIRECTORY })

app.mapping('/unvalidated', TENFOLD, action({ uri: Type.String({ format: 'uri' }) }, ok))
app.mapping('/upload', action({ files: Type.Array(UploadedFile()) }, ok))
app.mapping('/raw', action({ bytes: Body.buffer() }, ok))
app.mapping('/user/{id}', ok)
app.mapping('/docs/**/a*a*a*a/**/{name}.md', ok)
app.mapping('/options', () => ({ options: process.execArgv }))

app.register(async (scope) => {
  await scope.register(validation, { lock: memoryLock({ maxEntries: 3 }) })
  scope.mapping('/action', action({ fields: Fields }, ok))
  scope.mapping('/action/tenfold', TENFOLD, action({ fields: Fields }, ok))
  scope.post('/plain', { schema: { body: Fields } }, ok)
  scope.post('/plain/tenfold', { schema: { body: Fields }, bodyLimit: TENFOLD.bodyLimit }, ok)
  scope.post('/once', { preHandler: NoRepeatSubmit({ seconds: 3600 }) }, ok)
})

process.on('disconnect', () => process.exit())
process.send?.(await app.listen({ host: '127.0.0.1', port: 0 }))
