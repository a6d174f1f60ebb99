/** Fastify answers with an error's `statusCode` and `code`. */
const refusal = (statusCode: number, code: string, message: string): Error =>
  Object.assign(new Error(message), { statusCode, code })

export const notFound = (what: string): Error => refusal(404, 'SHOP_NOT_FOUND', `There is no ${what}`)

export const soldOut = (left: number): Error => refusal(409, 'SHOP_SOLD_OUT', `There are only ${left} left`)
