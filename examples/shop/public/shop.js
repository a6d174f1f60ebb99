import { Client } from '@stomp/stompjs'
import { load, showChange } from './catalogue.js'
import { find } from './dom.js'
import { buyer, notify } from './orders.js'
import { language, setLanguage, text, translate } from './texts.js'

const languageMenu = find('#language', { kind: HTMLSelectElement })

function showLanguage() {
  document.documentElement.lang = languageMenu.value = language
  document.title = text().title
  translate(document)
  load()
}

/** @param {'live' | 'offline'} state */
function showConnection(state) {
  Object.assign(find('#connection'), { className: state, textContent: text()[state] }).dataset.text = state
}

const client = new Client({
  brokerURL: new URL('ws', location.href).href.replace(/^http/, 'ws'),
  connectHeaders: { buyer },
  reconnectDelay: 1000,
  onConnect() {
    client.subscribe('/user/queue/orders', ({ body }) => notify(text().ordered(JSON.parse(body)), 'success'))
    // Loading again once subscribed catches up on changes made while there was no connection.
    client.watchForReceipt('subscribed', () => load().then(() => showConnection('live')))
    client.subscribe('/topic/products', ({ body }) => showChange(JSON.parse(body)), { receipt: 'subscribed' })
  },
  onWebSocketClose: () => showConnection('offline'),
})

languageMenu.addEventListener('change', () => {
  setLanguage(languageMenu.value)
  showLanguage()
})

showLanguage()
client.activate()
