/** @import { Order } from './api.js' */

const ENGLISH = {
  title: 'Pergola Shop',
  download: 'Download CSV',
  api: 'API',
  live: 'Live',
  offline: 'Reconnecting…',
  search: 'Search products',
  add: 'Add a product',
  empty: 'No product matches.',
  previous: 'Previous',
  next: 'Next',
  /** @type {(page: number, pages: number) => string} */
  position: (page, pages) => `Page ${page} of ${pages}`,
  /** @type {(stock: number) => string} */
  inStock: (stock) => (stock > 0 ? `${stock} in stock` : 'Sold out'),
  buy: 'Buy one',
  edit: 'Edit',
  name: 'Name',
  price: 'Price',
  stock: 'Stock',
  picture: 'Picture',
  save: 'Save',
  cancel: 'Cancel',
  /** @type {(order: Order) => string} */
  ordered: ({ id, quantity, name }) => `Order ${id} is confirmed: ${quantity} × ${name}`,
  unreachable: 'The shop cannot be reached. Try again.',
  repeated: 'You have just ordered this. Wait a moment to order it again.',
  soldOut: 'There are not enough left.',
  badPicture: 'Choose a PNG, JPEG or WebP picture of at most 2 MiB.',
}

/** @type {typeof ENGLISH} */
const CHINESE = {
  title: 'Pergola 商店',
  download: '下载 CSV',
  api: '接口文档',
  live: '实时',
  offline: '正在重连…',
  search: '搜索商品',
  add: '添加商品',
  empty: '没有符合条件的商品。',
  previous: '上一页',
  next: '下一页',
  position: (page, pages) => `第 ${page} 页，共 ${pages} 页`,
  inStock: (stock) => (stock > 0 ? `库存 ${stock} 件` : '已售罄'),
  buy: '购买一件',
  edit: '编辑',
  name: '名称',
  price: '价格',
  stock: '库存',
  picture: '图片',
  save: '保存',
  cancel: '取消',
  ordered: ({ id, quantity, name }) => `订单 ${id} 已确认：${name} × ${quantity}`,
  unreachable: '无法连接商店，请重试。',
  repeated: '您刚刚订购过此商品，请稍后再试。',
  soldOut: '库存不足。',
  badPicture: '请选择不超过 2 MiB 的 PNG、JPEG 或 WebP 图片。',
}

export let language = localStorage.getItem('language') ?? (navigator.language.startsWith('zh') ? 'zh-CN' : 'en')

/** @returns {typeof ENGLISH} */
export const text = () => (language === 'zh-CN' ? CHINESE : ENGLISH)

/** @param {string} chosen */
export function setLanguage(chosen) {
  language = chosen
  localStorage.setItem('language', chosen)
}

/** @param {ParentNode} root */
export function translate(root) {
  for (const element of root.querySelectorAll('[data-text]')) {
    element.textContent = String(text()[/** @type {keyof typeof ENGLISH} */ (element.getAttribute('data-text'))])
  }
}
