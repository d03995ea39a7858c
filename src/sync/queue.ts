import type { Tick } from '../cues/cue.js';
import { soon } from '../events/emitter.js';
import type { Length } from '../time/notation.js';
import { type Handover, planHandover, SAME, WARNING } from './handover.js';
import { Overlap } from './overlap.js';
import type { Playlist } from './playlist.js';
import type { Song, Stage, Succession } from './stage.js';
import type { Track } from './track.js';

/** A song that waits its turn. */
export interface QueuedSong extends Song {
  readonly crossfade: Length | undefined;
}

interface Entry extends QueuedSong {
  /** Settles the promise that `queue()` gave. */
  settle(loading: Promise<void>): void;
}

/** The song that is next in line, which is loading or loaded. */
interface Next {
  readonly entry: Entry;
  readonly track: Track;
  /** Set while its start is scheduled. */
  handover?: Handover;
  /** The position at which it stands ready. Undefined if it may have begun to play, and so have moved. */
  cuedAt?: number;
}

/** The ticks of a followed player may be planned this far (s) from where its latest playhead has them. */
const NEARLY = 0.02;

const isLoaded = ({ state }: Track): boolean => !['loading', 'failed', 'empty'].includes(state);

/**
 * The songs that wait to follow a stage's current one. The next is a second track, which is told to start at the audio
 * time that the current playhead gives, and told again whenever that playhead changes.
 */
class Queue implements Succession {
  readonly #stage: Stage;
  readonly #waiting: Entry[] = [];
  readonly #cancels: (() => void)[];
  #next: Next | undefined;
  /** While the last song fades out under the current one. */
  #overlap: Overlap | undefined;

  constructor(stage: Stage) {
    this.#stage = stage;
    const endOverlap = (): void => this.#endOverlap();
    const { events } = stage;
    this.#cancels = [
      events.on('change', () => soon(() => this.#update())),
      events.on('seek', endOverlap),
      events.on('stop', endOverlap),
      events.on('volume', () => this.#overlap?.outgoing.voice.setLevel(stage.level)),
    ];
  }

  /** Resolves once the song is loaded. */
  add(song: QueuedSong): Promise<void> {
    return new Promise((settle) => {
      this.#waiting.push({ ...song, settle });
      this.#update();
    });
  }

  heard(track: Track, { audioTime, position }: Tick): void {
    const next = this.#next;
    if (!next?.handover || audioTime < next.handover.audioTime - NEARLY) return;
    if (track === next.track || position > next.handover.exit - SAME) this.#takeOver(next);
  }

  ended(track: Track): boolean {
    if (track === this.#overlap?.outgoing) this.#endOverlap();
    if (track !== this.#stage.track) return true;
    this.#endOverlap();
    this.#loadNext();
    const next = this.#next;
    if (next) this.#takeOver(next, !next.handover);
    return !!next;
  }

  dispose(): void {
    for (const cancel of this.#cancels) cancel();
    this.#endOverlap();
    this.#silence(this.#next?.track);
    this.#next = undefined;
    for (const { settle } of this.#waiting.splice(0)) {
      settle(Promise.reject(new DOMException('Released while loading', 'AbortError')));
    }
  }

  /** Brings everything into line with the current track. */
  #update(): void {
    const { track: current, queue } = this.#stage;
    if (queue !== this || !current) return;
    if (this.#next && ['failed', 'empty'].includes(this.#next.track.state)) {
      this.#release(this.#next.track);
      this.#next = undefined;
    }
    if (current.state === 'failed') this.#endOverlap();
    this.#stage.events.guard(() => this.#overlap?.follow());
    this.#loadNext();
    const next = this.#next;
    if (!next) return;
    if (current.state === 'failed' || current.wantsNext) this.#takeOver(next, current.wantsNext);
    else if (isLoaded(current) && isLoaded(next.track)) this.#scheduleStart(current, next);
  }

  /** At most two songs are held, so a third waits until the first has faded out. */
  #loadNext(): void {
    const entry = this.#next || this.#overlap ? undefined : this.#waiting.shift();
    if (!entry) return;
    try {
      const track = this.#stage.open(entry.setup);
      this.#next = { entry, track, cuedAt: 0 };
      entry.settle(track.ready);
      const update = (): void => this.#update();
      track.ready.then(update, () => soon(update));
    } catch (error) {
      entry.settle(Promise.reject(error));
      this.#stage.events.report(error);
      this.#loadNext();
    }
  }

  /** The rate and the offset are the listener's, and go on from song to song unless a song's settings name its own. */
  #carryOver(from: Track, { entry, track }: Next): void {
    const { rate } = from.transport;
    const named = entry.inherits ? {} : entry.settings;
    if (named.offset === undefined) track.setOffset(from.scheduler.offset);
    if (named.howl?.rate !== undefined || track.transport.rate === rate) return;
    this.#stage.events.guard(() => track.transport.change({ rate }));
  }

  #scheduleStart(current: Track, next: Next): void {
    const { transport, scheduler } = next.track;
    const before = next.handover;
    this.#carryOver(current, next);
    const handover = planHandover(current, next.track, next.entry.crossfade, before);
    next.handover = handover;
    if (handover !== before) {
      before?.withdraw();
      if (before && before.audioTime < (scheduler.course?.clock.rendered() ?? 0) + WARNING) next.cuedAt = undefined;
      this.#stage.events.guard(() => {
        if (before) transport.pause();
        if (!handover) return;
        // It seeks only if it must, since a seek cancels the ticks that have been called for with a `lead`.
        if (handover.entry !== next.cuedAt) transport.seek(handover.entry);
        next.cuedAt = handover.entry;
        transport.start(handover.audioTime);
        // It takes over on its first tick, so it needs one at its very start, whatever other cues it has.
        scheduler.add(handover.cue);
      });
    }
    handover?.fade();
    // A pause that came too late to keep the next song from starting is a pause of that song.
    if (handover && current.transport.intent === 'paused') {
      this.#takeOver(next);
      transport.pause();
    }
  }

  /** Makes the next song the sync's own. With `start`, it has not been told to play yet. */
  #takeOver(next: Next, start = false): void {
    const stage = this.#stage;
    const { entry, track, handover } = next;
    const outgoing = stage.track;
    this.#next = undefined;
    if (outgoing && !handover) this.#carryOver(outgoing, next);
    stage.present(track, entry);
    if (handover) {
      track.scheduler.remove(handover.cue);
      track.voice.emit('play');
    }
    if (outgoing && handover?.overlap && outgoing.transport.intent !== 'stopped') {
      const { overlap } = handover;
      // It gets no more cues.
      stage.tracks.delete(outgoing);
      this.#overlap = new Overlap(outgoing, track, overlap);
      stage.events.guard(() => outgoing.transport.stopAt(overlap.out.to));
    } else if (outgoing) this.#release(outgoing);
    if (start) {
      const position = track.setup.startOf?.() ?? 0;
      if (isLoaded(track) && (next.cuedAt === undefined || next.cuedAt > position))
        track.transport.change({ position });
      stage.events.guard(() => track.transport.start());
    }
    stage.addsFrom = handover && handover.audioTime - SAME;
    stage.events.emit('song');
    stage.addsFrom = undefined;
    stage.events.emit('change');
  }

  #endOverlap(): void {
    const overlap = this.#overlap;
    if (!overlap) return;
    this.#overlap = undefined;
    overlap.end();
    this.#release(overlap.outgoing);
    soon(() => this.#update());
  }

  /** Disposing leaves the page's own player as it is, so one that we have kept playing is paused first. */
  #silence(track: Track | undefined): void {
    if (track?.transport.intent === 'playing' && !track.fader) this.#stage.events.guard(() => track.transport.pause());
  }

  #release(track: Track): void {
    this.#silence(track);
    this.#stage.tracks.delete(track);
    track.dispose();
  }
}

/** Puts a song in a stage's queue, which is made on first use. It is refused if its playlist has been ended meanwhile. */
export function enter(stage: Stage, playlist: Playlist, song: QueuedSong): { loaded: Promise<void> } {
  if (playlist !== stage.playlist) throw new DOMException('Released while loading', 'AbortError');
  stage.queue ??= new Queue(stage);
  return { loaded: (stage.queue as Queue).add(song) };
}
