import type { Drum, Hit, Section } from '../analysis/types.js';
import type { Cue, Tick } from '../cues/cue.js';
import { listCue } from '../cues/list-cue.js';
import { countWhile, EPSILON } from '../time/search.js';
import type { Track } from './track.js';
import type { TrackOwner } from './track-parts.js';
import type { SyncMoment } from './types.js';

const DRUMS = ['kick', 'snare', 'hat'] as const;
/** The song ms in which a drum's level falls to 1/e, and after which it counts as 0. */
const DECAY_MS = 100;
const OVER_MS = 6 * DECAY_MS;
/** How many spans of playback are looked through for jumps: this one, a jump that waits, and a loop after that. */
const SPANS = 4;

/** The index of the last of some rising places that is not after `position`, or -1. */
const lastBy = (count: number, placeOf: (index: number) => number, position: number): number =>
  countWhile(count, (index) => placeOf(index) <= position + EPSILON) - 1;

/** A song's hits, sections and energy: as events, and as values at a position. */
export class SongDetails {
  /** The cues that raise these events. They belong to this song, and stay through a change of its grid. */
  readonly cues: Cue[] = [];
  readonly #track: Track;
  readonly #owner: TrackOwner<Track>;
  readonly #hits: Record<Drum, Hit[]> = { kick: [], snare: [], hat: [] };
  #beats: readonly number[] = [];
  #sections: readonly Section[] = [];
  #energy: readonly number[] = [];
  /** The section that was announced last. */
  #current: Section | undefined;
  /** The cue at the places where jumps will land. */
  #landings: Cue | undefined;

  /** It raises `error` for details that the settings ask for and the song does not have. */
  constructor(track: Track, owner: TrackOwner<Track>, signal: AbortSignal) {
    this.#track = track;
    this.#owner = owner;
    for (const name of ['hits', 'sections'] as const) {
      if (track.setup.details?.[name] && !track.analysis?.[name]) owner.events.report(lacking(name));
    }
    if (track.setup.details?.sections) this.#watchTransport(signal);
    this.refresh();
  }

  /** Takes up the track's analysis, which changes when an element is given another source. */
  refresh(): void {
    const { analysis, setup, scheduler } = this.#track;
    for (const cue of this.cues.splice(0)) scheduler.remove(cue);
    this.#current = this.#landings = undefined;
    this.#beats = analysis?.beats ?? [];
    this.#energy = analysis?.energy ?? [];
    this.#sections = (setup.details?.sections && analysis?.sections) || [];
    this.#scheduleHits((setup.details?.hits && analysis?.hits) || []);
    this.cues.push(this.#entries(this.#sections.map(({ start }) => start)));
    for (const cue of this.cues) scheduler.add(cue);
  }

  /** The fields that sections add to a moment. */
  at(position: number): Pick<SyncMoment, 'energy' | 'section'> {
    if (!this.#sections.length) return {};
    const beat = lastBy(this.#beats.length, (i) => this.#beats[i], position);
    return { energy: this.#energy[beat] ?? 0, section: this.#sectionAt(position) };
  }

  /** From 0 to 1: the strength of the drum's last stroke, as it has decayed by this position. */
  levelAt(drum: Drum, position: number): number {
    const hits = this.#hits[drum];
    const hit = hits[lastBy(hits.length, (i) => hits[i].position, position)];
    if (!hit) return 0;
    const since = Math.max(0, position - hit.position);
    return since < OVER_MS ? hit.strength * Math.exp(-since / DECAY_MS) : 0;
  }

  #sectionAt(position: number): Section | undefined {
    return this.#sections[lastBy(this.#sections.length, (i) => this.#sections[i].start, position)];
  }

  #scheduleHits(hits: readonly Hit[]): void {
    for (const drum of DRUMS) this.#hits[drum] = hits.filter((hit) => hit.drum === drum);
    const items = hits.filter(({ drum }) => DRUMS.includes(drum)).map((hit) => ({ at: hit.position, hit }));
    this.cues.push(
      listCue(items, ({ hit }: { hit: Hit }, tick: Tick) => this.#owner.events.emit(hit.drum, hit, tick), {}),
    );
  }

  #watchTransport(signal: AbortSignal): void {
    const { events } = this.#owner;
    const forget = (): void => {
      if (this.#owner.track === this.#track) this.#current = undefined;
    };
    const cancels = [
      events.on('stop', forget),
      events.on('end', forget),
      events.on('change', () => this.#watchJumps()),
      events.on('song', () => this.#watchJumps()),
    ];
    signal.addEventListener('abort', () => {
      for (const cancel of cancels) cancel();
    });
  }

  /** The cue that announces the section of each of these places, as it is heard. */
  #entries(places: readonly number[]): Cue {
    const items = places.map((at) => ({ at }));
    return listCue(items, ({ at }: { at: number }) => this.#enter(at), {});
  }

  #enter(position: number): void {
    const section = this.#sectionAt(position);
    if (section === this.#current) return;
    this.#current = section;
    if (section) this.#owner.events.emit('section', section);
  }

  /** A start, a seek or a loop can land inside a section, where no cue is. */
  #watchJumps(): void {
    const { scheduler, setup, state } = this.#track;
    const view = this.#owner.track === this.#track && this.#track.timeView();
    if (this.#landings) {
      scheduler.remove(this.#landings);
      this.cues.splice(this.cues.indexOf(this.#landings), 1);
    }
    this.#landings = undefined;
    if (!view || state !== 'playing') return;
    const now = view.audioTimeAt();
    const { delay } = setup.layout;
    const places: number[] = [];
    let count = 0;
    let isMoving = false;
    for (const { audioTime, position, rate } of view.playhead.spans(now)) {
      if (audioTime <= now) isMoving = rate !== 0;
      else if (rate > 0) places.push(position - delay);
      if (++count === SPANS) break;
    }
    this.#landings = this.#entries(places);
    this.cues.push(this.#landings);
    scheduler.add(this.#landings);
    if (isMoving) this.#enter(view.playhead.positionAt(now) - delay);
  }
}

function lacking(name: string): Error {
  return new Error(
    `settings.${name} finds nothing, since this source cannot be analysed here; ` +
      `set analysis to a stored one that has ${name}, as from \`beatlock analyze --json --${name}\``,
  );
}
