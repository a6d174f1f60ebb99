import mapping, { Controller, Get, Mapping } from '@pergola/mapping'
import Fastify from 'fastify'

@Controller('/status')
class StatusController {
  @Get
  @Mapping('ping')
  ping(): string {
    return 'pong'
  }
}

const app = Fastify()
await app.register(mapping)

app.mapping('/files/**/{name}.md', ({ params }) => ({ document: params.name }))
app.controller(new StatusController())

console.log((await app.inject('/files/guides/2026/intro.md')).body)
console.log((await app.inject('/status/ping')).body)

const refused = await app.inject({ method: 'DELETE', url: '/status/ping' })
console.log(refused.statusCode, refused.headers.allow)
