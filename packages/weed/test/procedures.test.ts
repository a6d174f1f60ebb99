import { Type } from '@sinclair/typebox'
import { beforeAll, expect, it } from 'vitest'
import { describeWithDatabase } from '../../../test/support/databases.js'
import { LocalCache, StoredProcedure } from '../src/index.js'
import { coded, openDb, recordStatements, useShop } from './shop.js'

const ROUTINES = {
  postgres: `
    CREATE FUNCTION books_of(_user INT, _skip TEXT) RETURNS SETOF book LANGUAGE sql AS
      $$ SELECT * FROM book WHERE user_id = _user AND title <> _skip ORDER BY title $$;
    CREATE PROCEDURE add_book(_user INT, OUT total BIGINT, INOUT label TEXT) LANGUAGE plpgsql AS $$ BEGIN
      INSERT INTO book (user_id, title) VALUES (_user, label);
      SELECT COUNT(*), upper(label) INTO total, label FROM book WHERE user_id = _user;
    END $$;
    CREATE FUNCTION twice(n INT) RETURNS INT LANGUAGE sql AS 'SELECT n * 2';
    CREATE FUNCTION span(low INT DEFAULT 1, high INT DEFAULT 10) RETURNS INT LANGUAGE sql AS 'SELECT high - low';
    CREATE PROCEDURE wipe() LANGUAGE sql AS 'DELETE FROM book'`,
  mysql: `
    CREATE PROCEDURE books_of(_user INT, _skip TEXT)
      SELECT * FROM book WHERE user_id = _user AND title <> _skip ORDER BY title;
    CREATE PROCEDURE add_book(_user INT, OUT total BIGINT, INOUT label TEXT) BEGIN
      INSERT INTO book (user_id, title) VALUES (_user, label);
      SELECT COUNT(*), upper(label) INTO total, label FROM book WHERE user_id = _user;
    END;
    CREATE FUNCTION twice(n INT) RETURNS INT DETERMINISTIC RETURN n * 2;
    CREATE PROCEDURE report(OUT at DATETIME) BEGIN SELECT 1 a; SELECT 2 b; SET at = '2026-01-02 03:04:05'; END;
    CREATE PROCEDURE wipe() DELETE FROM book`,
}

for (const dialect of ['postgres', 'mysql'] as const) {
  describeWithDatabase(dialect, 'stored procedures', (database) => {
    const shop = useShop(database)
    beforeAll(() => shop.db.exec(ROUTINES[dialect]))

    it('binds by name in any order, or in order when no name matches', async () => {
      const Book = Type.Object({ title: Type.String() })
      expect(await shop.db.call('books_of').set('_skip', 'Ants').set('_user', 1).getList(Book)).toEqual([
        { title: 'Apes' },
      ])
      expect(await shop.db.call('$.books_of').set('a', 2).set('b', '').getArray('title')).toEqual(['Bees'])
      expect(await shop.db.call('twice', { n: 21 }).getValue()).toBe(42)
    })

    it('gives out parameters', async () => {
      const add = shop.db.call('add_book', { _user: 1, label: 'cats' })
      expect(await add.invoke()).toEqual({ rows: [], resultSets: [], out: { total: 3, label: 'CATS' } })
      expect(await add.getMap()).toEqual({ total: 4, label: 'CATS' })
      expect(await shop.db.call('add_book', { _user: 2 }).getMap()).toEqual({ total: 2, label: null })
    })

    it('joins the transaction', async () => {
      const undone = shop.db.tran(async () => {
        await shop.db.call('wipe').execute()
        expect(await shop.db.table('book').count()).toBe(0)
        throw new Error('undo')
      })
      await expect(undone).rejects.toThrow('undo')
      expect(await shop.db.table('book').count()).toBe(3)
    })

    it('streams and caches', async () => {
      const call = shop.db.call('books_of', { _user: 1, _skip: '' })
      const titles = []
      for await (const { title } of call.stream()) titles.push(title)
      expect(titles).toEqual(['Ants', 'Apes'])
      const sent = recordStatements(shop.db)
      expect(await call.caching(new LocalCache()).getMapList()).toEqual(await call.getMapList())
      expect(await call.set('_user', 2).getArray('title')).toEqual(['Bees'])
      expect(sent).toHaveLength(2)
    })

    it('names what is wrong with a call', async () => {
      await expect(shop.db.call('nowhere').execute()).rejects.toMatchObject(coded('BAD_PROCEDURE'))
      await expect(shop.db.call('books_of', { _user: 1, skip: '' }).execute()).rejects.toThrow('takes (_user, _skip)')
    })

    it('reads the fields of a StoredProcedure when it runs', async () => {
      class BooksOf extends StoredProcedure {
        userId = 0
        constructor() {
          super(shop.db)
          this.call('books_of')
            .set('_user', () => this.userId)
            .set('_skip', '')
        }
      }
      const books = new BooksOf()
      expect(await books.getMap()).toBeUndefined()
      books.userId = 2
      expect(await books.getMap()).toMatchObject({ title: 'Bees' })
    })

    if (dialect === 'postgres') {
      it('leaves parameters to their defaults', async () => {
        expect(await shop.db.call('span', { high: 5 }).getValue()).toBe(4)
      })
    } else {
      it('gives several result sets beside the out parameters', async () => {
        expect(await shop.db.call('report').invoke()).toEqual({
          rows: [{ a: 1 }],
          resultSets: [[{ a: 1 }], [{ b: 2 }]],
          out: { at: new Date('2026-01-02T03:04:05Z') },
        })
      })
    }
  })
}

it('says that SQLite has no stored procedures', async () => {
  await expect(openDb('sqlite::memory:').call('user_get').getMap()).rejects.toMatchObject(coded('BAD_PROCEDURE'))
})
