import { once } from 'node:events'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import multipartPlugin from '@fastify/multipart'
import websocket from '@fastify/websocket'
import { action, Cookie, UploadedFile } from '@pergola/params'
import { Type } from '@sinclair/typebox'
import { expect, it, onTestFinished } from 'vitest'
import WebSocket from 'ws'
import { multipart } from '../support/shop.js'
import { connectStomp } from '../support/stomp-client.js'
import { describeBeside, listen } from './application.js'

describeBeside(
  "the application's @fastify/websocket",
  (app) => app.register(websocket),
  (build) => {
    it('serves its own sockets, mapped ones and STOMP side by side', async () => {
      const { app } = await build()
      app.get('/own', { websocket: true }, (socket) => socket.send(`own ${socket.protocol}`))
      app.mapping('/mapped/{name}', { method: 'WEBSOCKET' }, (socket, { params }) => socket.send(params.name))
      const url = await listen(app)
      const firstMessage = async (path: string, protocols = []) => {
        const socket = new WebSocket(url.replace('http', 'ws') + path, protocols)
        onTestFinished(() => socket.terminate())
        return String((await once(socket, 'message'))[0])
      }

      expect(await firstMessage('/own', ['chat', 'v12.stomp'])).toBe('own chat')
      expect(await firstMessage('/mapped/room')).toBe('room')
      const received = await (await connectStomp(url)).subscribe('/topic/news')
      await app.stomp.sendTo('/topic/news', { n: 1 })
      await expect.poll(() => received).toEqual([{ n: 1 }])
    })
  },
)

describeBeside(
  "the application's @fastify/multipart",
  (app) => app.register(multipartPlugin, { limits: { fileSize: 10 } }),
  (build) => {
    it('serves its own routes and actions, under its limit', async () => {
      const { app } = await build()
      app.post('/own', async (request) => String(await (await request.file()).toBuffer()))
      app.post(
        '/action',
        action({ file: UploadedFile() }, async ({ file }) => String(await file.buffer())),
      )
      const url = await listen(app)
      const upload = (path: string, text: string) =>
        fetch(url + path, { method: 'POST', body: multipart({ file: new File([text], 'a.txt') }) })

      for (const path of ['/own', '/action']) {
        expect(await (await upload(path, 'short')).text()).toBe('short')
        expect((await upload(path, 'longer than the limit')).status).toBe(413)
      }
    })
  },
)

describeBeside(
  "the application's @fastify/formbody",
  (app) => app.register(formbody),
  (build) => {
    it('serves its own routes and actions', async () => {
      const { app } = await build()
      app.post('/own', ({ body }) => body)
      const headers = { 'content-type': 'application/x-www-form-urlencoded' }
      const post = async (url: string) =>
        (await app.inject({ method: 'POST', url, headers, payload: 'text=caf%C3%A9&x=1' })).json()
      expect(await post('/own')).toEqual({ text: 'café', x: '1' })
      expect(await post('/notes')).toEqual({ text: 'café' })
    })
  },
)

describeBeside(
  "the application's @fastify/cookie",
  (app) => app.register(cookie),
  (build) => {
    it('sets and reads cookies for actions', async () => {
      const { app } = await build()
      app.get(
        '/visit',
        action({ visits: Cookie(Type.Integer(), { default: 0 }) }, ({ visits }, _request, reply) => {
          reply.setCookie('visits', String(visits + 1))
          return { visits }
        }),
      )
      const response = await app.inject({ url: '/visit', cookies: { visits: '4' } })
      expect([response.json(), response.cookies[0].value]).toEqual([{ visits: 4 }, '5'])
    })
  },
)
