import type { Random } from './random.js';

/** A fault that has begun. */
export interface Fault {
  readonly target: string;
  /** The address of a process that cannot answer anybody meanwhile. */
  readonly absent?: string;
  end(): unknown;
}

export interface FaultKind {
  readonly name: string;
  /** How often it comes in each round of all kinds. */
  readonly weight: number;
  begin(random: Random): Fault | Promise<Fault>;
}

/** A COMMIT that travels alone, which ends a transaction of several statements. */
const LONE_COMMIT = Buffer.from('Q\0\0\0\x0bCOMMIT\0', 'latin1');

/** What can be done to a cluster that has links. Each fault touches only what that cluster has started. */
export function faultKindsOf(cluster): FaultKind[] {
  const { brokers, disk, links, services } = cluster;
  // Decisions matter most, so the evaluators get their share twice.
  const programs = [...cluster.programs, ...services.evaluator];
  const writers = [...services.registry, ...services.evaluator];

  const stopping = (candidates, signal: string) => async (random: Random) => {
    const program = random.pick(candidates);
    await program.stop(signal);
    return { target: program.name, absent: program.url, end: () => program.start() };
  };
  const freezing = (candidates) => (random: Random) => {
    const program = random.pick(candidates);
    return { target: program.name, absent: program.url, end: freeze([program.pid]) };
  };
  const onLink = (byProgram, harm) => (random: Random) => {
    const [program, link] = random.pick([...byProgram]);
    harm(link, random);
    return { target: program.name, end: () => link.heal() };
  };
  const linkFaults = (place: string, byProgram, weight: number): FaultKind[] => [
    { name: `silent link to ${place}`, weight, begin: onLink(byProgram, (link) => link.silence()) },
    { name: `partition from ${place}`, weight, begin: onLink(byProgram, (link) => link.partition()) },
    {
      name: `slow link to ${place}`,
      weight: 1,
      begin: onLink(byProgram, (link, random) => (link.delayMs = random.between(50, 700))),
    },
    { name: `reset link to ${place}`, weight: 1, begin: onLink(byProgram, (link) => link.reset()) },
  ];
  const ofWriters = writers.map((program) => [program, links.database.get(program)]);

  return [
    { name: 'service killed', weight: 3, begin: stopping(programs, 'SIGKILL') },
    { name: 'service frozen', weight: 3, begin: freezing(programs) },
    { name: 'broker killed', weight: 1, begin: stopping(brokers, 'SIGKILL') },
    { name: 'broker frozen', weight: 1, begin: freezing(brokers) },
    {
      name: 'PostgreSQL crashed',
      weight: 1,
      begin: () => cluster.crashDatabase().then(() => ({ target: 'PostgreSQL', end: () => cluster.startDatabase() })),
    },
    {
      name: 'PostgreSQL frozen',
      weight: 2,
      begin: async () => ({ target: 'PostgreSQL', end: freeze(await cluster.databasePids()) }),
    },
    {
      name: 'disk full',
      weight: disk ? 2 : 0,
      begin: () => disk.fill().then(() => ({ target: 'PostgreSQL', end: disk.free })),
    },
    {
      name: 'silence before COMMIT',
      weight: 2,
      begin: onLink(ofWriters, (link) => silenceOnce(link, (bytes) => (bytes.equals(LONE_COMMIT) ? 0 : undefined))),
    },
    {
      name: 'silence within a write',
      weight: 1,
      begin: onLink(ofWriters, (link) =>
        silenceOnce(link, (bytes) => (bytes.includes('ticket') ? bytes.indexOf('ticket') : undefined)),
      ),
    },
    ...linkFaults('PostgreSQL', links.database, 2),
    ...linkFaults('a service', links.service, 1),
    ...linkFaults('a broker', links.broker, 1),
  ];
}

function silenceOnce(link, placeIn: (bytes: Buffer) => number | undefined): void {
  link.silenceAt = (bytes: Buffer) => {
    const place = placeIn(bytes);
    if (place !== undefined) link.silenceAt = undefined;
    return place;
  };
}

/** Gives the function that thaws them. */
function freeze(pids: readonly number[]): () => void {
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const pid of pids) {
      try {
        process.kill(pid, signal);
      } catch (error) {
        // A backend of PostgreSQL may have ended since it was listed.
        if (error.code !== 'ESRCH') throw error;
      }
    }
  };
  signalAll('SIGSTOP');
  return () => signalAll('SIGCONT');
}
