/** The SQL a database speaks. MariaDB is `mysql`. */
export type Dialect = 'sqlite' | 'postgres' | 'mysql'

/** The most values that one statement can bind. */
export const MAX_PARAMETERS: Record<Dialect, number> = { sqlite: 32_766, postgres: 65_535, mysql: 65_535 }
