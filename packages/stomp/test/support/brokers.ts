import { redisBroker, relayBroker } from '@pergola/stomp'

/** STOMP has no way to delete a queue, so RabbitMQ is told to, once a test has stopped using it. */
export const EXPIRING = { 'x-expires': 30_000 }

export const BROKERS = {
  redis: (url, prefix, options = {}) => redisBroker({ url, prefix, claimAfter: 3000, timeout: 20_000, ...options }),
  rabbitmq: (url, prefix, options = {}) =>
    relayBroker({ url, prefix, queueArguments: EXPIRING, timeout: 20_000, ...options }),
}
