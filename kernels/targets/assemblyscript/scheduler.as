// Shares a job among threads. A job is some rounds of up to four phases, and a phase is a number of items. Threads take
// items by ticket, and an item starts once all of the phase before it are done. Nothing waits for a particular thread,
// so any number of them can take part, and join late.

/** This thread's scratch memory. */
let scratch: usize = 0;
/** A page's main thread may not sleep. */
let maySleep = true;
/** The item, the step and the step's uniforms that this thread is working on. */
let item = 0;
let step = 0;
let varying: usize = 0;
let pagesSeen = 0;

/** About 100 µs: longer than most waits, and short enough to give way when there are more threads than cores. */
const SPINS = 100000;
/** An idle worker leaves after this long, so that a simulation which nobody disposed of lets the process end. */
const PATIENCE_NS: i64 = 2000000000;

export function attach(scratchAddress: usize, canSleep: bool): void {
  scratch = scratchAddress;
  maySleep = canSleep;
}

/** An engine may check addresses against a size that it read before another thread grew the memory. */
function seeMemory(): void {
  const pages = atomic.load<i32>(HEADER_memoryPages);
  if (pages == pagesSeen) return;
  memory.grow(0);
  pagesSeen = pages;
}

/** One turn of a wait. */
function pause(turns: i32): void {
  if (turns < SPINS) return;
  if (atomic.load<i32>(HEADER_aborted)) unreachable();
  if (maySleep) atomic.wait<i32>(HEADER_aborted, 0, 50000);
}

function awaitAtLeast(address: usize, least: i32): void {
  for (let turns = 0; atomic.load<i32>(address) < least; turns++) pause(turns);
}

function lock(): void {
  for (let turns = 0; atomic.cmpxchg<i32>(HEADER_lock, 0, 1) != 0; turns += 16) pause(turns);
}

function unlock(): void {
  atomic.store<i32>(HEADER_lock, 0);
}

function enterRound(round: i32): void {
  step = load<i32>(HEADER_firstStep) + round;
  varying = load<usize>(HEADER_varying) + <usize>round * VARYING_BYTES;
}

@inline function hasFailed(): bool {
  return atomic.load<i32>(HEADER_failedStep) < step;
}

@inline function phaseItems(phase: i32): i32 {
  return load<i32>(HEADER_phaseItems + <usize>phase * 4);
}

/** Returns the number of items in the job. */
function work(): i32 {
  const perRound = phaseItems(0) + phaseItems(1) + phaseItems(2) + phaseItems(3);
  const total = perRound * load<i32>(HEADER_rounds);
  for (let ticket = atomic.add<i32>(HEADER_ticket, 1); ticket < total; ticket = atomic.add<i32>(HEADER_ticket, 1)) {
    let phase = 0;
    for (item = ticket % perRound; item >= phaseItems(phase); phase++) item -= phaseItems(phase);
    awaitAtLeast(HEADER_done, ticket - item);
    seeMemory();
    enterRound(ticket / perRound);
    if (!hasFailed()) runItem(load<i32>(HEADER_job), phase, ticket / perRound);
    atomic.add<i32>(HEADER_done, 1);
  }
  return total;
}

/** Runs the job that the header describes, with whatever help there is. */
export function perform(): void {
  atomic.store<i32>(HEADER_ticket, 0);
  atomic.store<i32>(HEADER_done, 0);
  atomic.store<i32>(HEADER_open, 1);
  atomic.add<i32>(HEADER_generation, 1);
  atomic.notify(HEADER_generation, -1);
  awaitAtLeast(HEADER_done, work());
  // The header may change only when no helper is still reading it.
  atomic.store<i32>(HEADER_open, 0);
  for (let turns = 0; atomic.load<i32>(HEADER_helpers) != 0; turns++) pause(turns);
}

/** A worker's life: helps with each job until the pool closes, or has had no job for a while. */
export function serve(): void {
  while (true) {
    const generation = atomic.load<i32>(HEADER_generation);
    if (atomic.load<i32>(HEADER_closing)) return;
    atomic.add<i32>(HEADER_helpers, 1);
    if (atomic.load<i32>(HEADER_open)) work();
    atomic.sub<i32>(HEADER_helpers, 1);
    for (let turns = 0; atomic.load<i32>(HEADER_generation) == generation; turns++) {
      if (turns <= SPINS) continue;
      if (atomic.wait<i32>(HEADER_generation, generation, PATIENCE_NS) == AtomicWaitResult.TIMED_OUT) return;
    }
  }
}

/**
 * Records a notice with the figures of the first of `bits` lanes in the stage. The earliest step wins, and in it the
 * first item, so that the message is the same on any number of threads.
 */
function notice(index: i32, isFatal: bool, figures: i32, bits: i32): void {
  const record = NOTICES + <usize>index * NOTICE_end;
  if (atomic.load<i32>(record + NOTICE_step) < step) return;
  lock();
  const known = load<i32>(record + NOTICE_step);
  if (step < known || (step == known && item < load<i32>(record + NOTICE_item))) {
    atomic.store<i32>(record + NOTICE_step, step);
    store<i32>(record + NOTICE_item, item);
    const lane = scratch + STAGE + <usize>ctz(bits) * WORD;
    for (let k: usize = 0; k < <usize>figures; k++) store<f64>(record + NOTICE_figures + 8 * k, <f64>load<real>(lane + 16 * k));
  }
  if (isFatal && step < load<i32>(HEADER_failedStep)) atomic.store<i32>(HEADER_failedStep, step);
  unlock();
}
