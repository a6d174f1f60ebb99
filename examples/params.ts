import params, { action, Header, Param } from '@pergola/params'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'

const app = Fastify()
await app.register(params)

app.get(
  '/rooms/:room',
  action(
    {
      room: Type.Integer(),
      from: Type.Date(),
      nights: Param(Type.Integer({ minimum: 1 }), { default: 1 }),
      extras: Header(Type.Array(Type.String()), { name: 'X-Extras', default: [] }),
    },
    ({ room, from, nights, extras }) => ({ room, year: from.getUTCFullYear(), nights, extras }),
  ),
)

console.log((await app.inject({ url: '/rooms/12?from=2027/03/04', headers: { 'x-extras': 'cot, parking' } })).body)
console.log((await app.inject('/rooms/twelve?from=2027-03-04&nights=0')).json().message)
