import { AsyncLocalStorage } from 'node:async_hooks'
import { expect, it, onTestFinished, vi } from 'vitest'
import { describeEachDatabase } from '../../../test/support/databases.js'
import { openDb } from './shop.js'

describeEachDatabase('statements that run side by side', (database) => {
  const open = (poolSize: number) => openDb(database.url, database.dialect === 'sqlite' ? {} : { poolSize })
  const names = Array.from({ length: 12 }, (_, index) => `caller ${index}`)

  it('answer each its own caller, in that caller’s async context', async () => {
    const [db, storage] = [open(4), new AsyncLocalStorage<string>()]
    const ask = async (name: string) => {
      const answers = new Set()
      for (let left = 20; left > 0; left--)
        answers.add(await db.sql('SELECT ?', name).getValue()).add(storage.getStore())
      return [...answers]
    }
    expect(await Promise.all(names.map((name) => storage.run(name, ask, name)))).toEqual(names.map((name) => [name]))
  })

  it('take a released connection in their order of arrival', async () => {
    const db = open(1)
    const served: string[] = []
    const askTwice = async (name: string) => {
      for (let left = 2; left > 0; left--) served.push(await db.sql('SELECT ?', name).getValue(''))
    }
    await Promise.all(names.map(askTwice))
    expect(served).toEqual([...names, ...names])
  })

  it('are answered while the application’s tests have faked the timers', async () => {
    const db = open(4)
    const askAll = () => Promise.all(names.map((name) => db.sql('SELECT ?', name).getValue()))
    await askAll()
    vi.useFakeTimers()
    onTestFinished(() => void vi.useRealTimers())
    expect(await askAll()).toEqual(names)
  })
})
