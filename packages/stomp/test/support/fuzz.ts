import { fuzzSettings } from '../../../../test/support/fuzz.js'

export const FUZZ = fuzzSettings(300, 61613)
