import { BadFrame, UnsupportedVersion } from '../errors.js'
import { VERSIONS, type Version } from './frame.js'

const SUBPROTOCOLS = ['v12.stomp', 'v11.stomp', 'v10.stomp']

export function chooseSubprotocol(offered: ReadonlySet<string>): string | false {
  return SUBPROTOCOLS.find((subprotocol) => offered.has(subprotocol)) ?? false
}

/** STOMP 1.2, "Protocol Negotiation": the highest in common, and no header means 1.0. */
export function chooseVersion(acceptVersion = '1.0'): Version {
  const offered = acceptVersion.split(',').map((version) => version.trim())
  const version = VERSIONS.find((supported) => offered.includes(supported))
  if (version === undefined) throw new UnsupportedVersion(VERSIONS.join(', '))
  return version
}

/** Milliseconds between heart-beats, from our side; 0 is none. */
export interface HeartbeatIntervals {
  readonly outgoing: number
  readonly incoming: number
}

/** STOMP 1.2, "Heart-beating": none if either side says 0, else the longer of the two. */
export function negotiateHeartbeat(ours: HeartbeatIntervals, header = '0,0'): HeartbeatIntervals {
  const theirs = /^ *(\d+) *, *(\d+) *$/.exec(header)
  if (theirs === null) throw new BadFrame('heart-beat is not two numbers of milliseconds, as in 10000,10000')
  const agree = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : Math.max(a, b))
  return { outgoing: agree(ours.outgoing, Number(theirs[2])), incoming: agree(ours.incoming, Number(theirs[1])) }
}
