// Small models that several tests use.

/** Its check cannot end: the counter has no bound. */
export const ENDLESS = `
object Ticker {
  shared count = 0
  method tick() { let seen = faa(count, 1); assert seen >= 0 }
}
atomic object Idle { method tick() { } }
workload Always { threads 2 { forever tick() } }
check Ticker strongly refines Idle under Always
`;

export const TINY = `lts A {
  init a
  a -go-> b
}
lts B {
  init a
}
check B refines A
check A refines B
`;

/** One thread builds a long list while two others add to it. */
export const LONG_LIST = `object Linked {
  shared top = null
  method push(x) {
    repeat { let old = top } until cas(top, old, new { value: x, next: old })
  }
}
atomic object Stack { shared items = []; method push(x) { items = [x] + items } }
workload Many {
  thread { push(1001); push(1002); push(1003); push(1004); push(1005); push(1006); push(1007); push(1008) }
  thread { push(1) }
  thread { push(2) }
}
check Linked strongly refines Stack under Many
`;
