import type { Db, Dialect } from '@pergola/weed'
import { searchKey } from './search-key.js'

/** Stored in `shop_versions`. A change to the tables needs the next number, and a step that migrates to it. */
const VERSION = 1

// SQLite would turn a DECIMAL into a float, so there the price is text.
const TYPES: Record<Dialect, Record<'key' | 'money' | 'bytes' | 'tableOptions', string>> = {
  sqlite: { key: 'INTEGER PRIMARY KEY AUTOINCREMENT', money: 'TEXT', bytes: 'BLOB', tableOptions: '' },
  postgres: { key: 'SERIAL PRIMARY KEY', money: 'DECIMAL(10, 2)', bytes: 'BYTEA', tableOptions: '' },
  mysql: {
    key: 'INTEGER AUTO_INCREMENT PRIMARY KEY',
    money: 'DECIMAL(10, 2)',
    bytes: 'MEDIUMBLOB',
    tableOptions: 'CHARACTER SET utf8mb4',
  },
}

const SEED: [name: string, price: string, stock: number][] = [
  ['Watering can', '18.50', 24],
  ['Bird bath', '64.00', 6],
  ['Pruning shears', '27.90', 15],
  ['Rain barrel', '89.00', 4],
  ['Terracotta pot', '9.95', 60],
  ['String lights', '22.00', 31],
  ['Hammock', '74.50', 0],
  ['Climbing rose', '16.75', 12],
  ['Folding chair', '39.00', 18],
  ['Paper lantern', '6.40', 45],
  ['Oak bench', '249.00', 3],
  ['Wisteria', '32.00', 9],
]

/** Makes and seeds the tables on the first start. Several processes may start at once. */
export async function setUpDatabase(db: Db): Promise<void> {
  const { key, money, bytes, tableOptions } = TYPES[db.dialect]
  const tables = [
    'shop_versions (version INTEGER PRIMARY KEY)',
    `pictures (id ${key}, type VARCHAR(40) NOT NULL, content ${bytes} NOT NULL)`,
    `products (id ${key}, name VARCHAR(80) NOT NULL, search_key TEXT NOT NULL, price ${money} NOT NULL,
      stock INTEGER NOT NULL DEFAULT 0 CHECK (stock >= 0), picture_id INTEGER, revision INTEGER NOT NULL DEFAULT 1)`,
    `orders (id ${key}, product_id INTEGER NOT NULL, quantity INTEGER NOT NULL, price ${money} NOT NULL,
      buyer VARCHAR(64) NOT NULL, FOREIGN KEY (product_id) REFERENCES products (id))`,
  ]
  // In PostgreSQL, IF NOT EXISTS alone does not keep two processes apart.
  const lock = db.dialect === 'postgres' ? 'SELECT pg_advisory_xact_lock(1);' : ''
  await db.exec(lock + tables.map((table) => `CREATE TABLE IF NOT EXISTS ${table} ${tableOptions};`).join('\n'))

  if (await db.table('shop_versions').exists()) return
  try {
    await db.tran(async () => {
      await db.table('shop_versions').insert({ version: VERSION })
      await db
        .table('products')
        .insertList(SEED.map(([name, price, stock]) => ({ name, searchKey: searchKey(name), price, stock })))
    })
  } catch (error) {
    const anotherProcessSeeded = (error as { code?: string }).code === 'PGL_WEED_UNIQUE_VIOLATION'
    if (!anotherProcessSeeded) throw error
  }
}
