import {
  announcementBreaches,
  deadlineBreaches,
  logBreaches,
  publishBreaches,
  ruleBreaches,
  versionBreaches,
} from './test/cluster/invariants.js';

/** A sound run: version 5 allows up to level 3, and version 6 up to level 6. */
function soundRun() {
  const decided = [
    { id: 'a', via: 'one', level: 5, version: 5, allowed: false },
    { id: 'b', via: 'one', level: 3, version: 6, allowed: true },
    { id: 'c', via: 'two', level: 3, version: 5, allowed: true },
    { id: 'd', via: 'gateway', level: 6, version: 6, allowed: true },
    { id: 'e', via: 'gateway', level: 4, version: 5, allowed: false, isPinned: true },
  ].map((one) => ({ ...one, recordId: `record-${one.id}`, known: 5 }));
  return {
    published: [
      { version: 5, limit: 3 },
      { version: 6, limit: 6 },
    ],
    decided,
    inDoubt: ['record-f'],
    waits: [
      { via: 'one', from: 0, to: 9000 },
      { via: 'two', from: 0, to: 14_000 },
    ],
    absences: [{ via: 'two', from: 1000, to: 12_000 }],
    current: 6,
    updates: [4, 5, 6, 5, 6].map((currentVersion) => ({ id: `event-${currentVersion}`, data: { currentVersion } })),
    log: decided.map(({ id, recordId, allowed, version }) => ({ id, recordId, allowed, semanticVersion: version })),
    announcements: decided.map(({ id }) => ({ data: { decisionId: id } })),
  };
}

const breachesOf = (run) => [
  ...publishBreaches(run, run.current, run.updates),
  ...logBreaches(run, run.log),
  ...announcementBreaches(run, run.announcements),
  ...versionBreaches(run),
  ...ruleBreaches(run),
  ...deadlineBreaches(run, run.absences),
];

/** Changes an answer, and its entry in the log with it. */
function answer(run, index, { allowed = run.decided[index].allowed, version = run.decided[index].version }) {
  Object.assign(run.decided[index], { allowed, version });
  Object.assign(run.log[index], { allowed, semanticVersion: version });
}

test("the cluster suite's checks pass a sound run, in which events come twice", () => {
  expect(breachesOf(soundRun())).toEqual([]);
});

test.each([
  ['a version that nobody was told of', (run) => run.current++, 'versions 5,6,7 were made'],
  ['a version that was answered and lost', (run) => run.current--, 'versions 5 were made'],
  ['a publish without its event', (run) => run.updates.splice(2), 'versions 5 were announced'],
  ['events out of order', (run) => run.updates.reverse(), 'versions 6,5 were announced'],
  ['two events for one version', (run) => (run.updates[4].id = 'another'), 'versions 5,6,6 were announced'],
  ['a lost record', (run) => run.log.pop(), 'record-e e false v5 is not in the log'],
  ['a record that stands twice', (run) => run.log.push(run.log[0]), 'record-a a false v5 is in the log more often'],
  ['a retry that was decided again', (run) => run.log.push({ ...run.log[0], id: 'z' }), 'record-a z false v5 is in'],
  [
    'a record in doubt that stands twice',
    (run) => run.log.push(...['y', 'z'].map((id) => ({ ...run.log[0], id, recordId: 'record-f' }))),
    'record-f z',
  ],
  ['a late answer, while another was frozen', (run) => (run.waits[0].to = 10_001), 'one took 10001 ms'],
  ['a late answer after a freeze', (run) => (run.waits[1].to = 22_000), 'two took 11000 ms'],
  ['a decision without its event', (run) => run.announcements.shift(), 'a has no event'],
  ['an evaluator that went back', (run) => (run.decided[2].via = 'one'), 'one went back from v6 to v5'],
  ['a silent allow', (run) => answer(run, 0, { allowed: true }), 'a was wrongly allowed'],
  ['a needless block', (run) => answer(run, 2, { allowed: false }), 'c was wrongly blocked'],
  ['a block on an unknown version', (run) => answer(run, 3, { allowed: false, version: 9 }), 'nobody published'],
  ['a pin that was ignored', (run) => answer(run, 4, { allowed: true, version: 6 }), 'e was pinned to v5'],
])('they find %s', (_, doctor, breach) => {
  const run = soundRun();
  doctor(run);
  expect(breachesOf(run)).toEqual([expect.stringContaining(breach)]);
});
