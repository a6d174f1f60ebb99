export function addToGroup<Member>(groups: Map<string, Set<Member>>, key: string, member: Member): void {
  const group = groups.get(key)
  if (group === undefined) groups.set(key, new Set([member]))
  else group.add(member)
}

/** Drops a group with its last member, so that keys do not pile up. */
export function deleteFromGroup<Member>(groups: Map<string, Set<Member>>, key: string, member: Member): void {
  const group = groups.get(key)
  if (group?.delete(member) && group.size === 0) groups.delete(key)
}
