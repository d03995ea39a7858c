// A media element, after the algorithms of the HTML standard: state changes at once, and events follow in a later task.

const [HAVE_NOTHING, HAVE_METADATA, HAVE_CURRENT_DATA, HAVE_ENOUGH_DATA] = [0, 1, 2, 4];
/** How long (ms) a load and a seek take. */
const [LOADING, SEEKING] = [30, 20];

export class FakeElement extends EventTarget {
  HAVE_FUTURE_DATA = 3;
  paused = true;
  seeking = false;
  loop = false;
  error = null;
  readyState = HAVE_ENOUGH_DATA;
  src = 'blob:song';
  /** In ms. */
  position = 0;
  /** Called with each stretch of positions that sounds. */
  onPlayed = () => {};
  /** Called just before the position is moved other than by playing. */
  onMoved = () => {};
  #length;
  #rate = 1;
  #tasks = [];
  #promises = [];
  /** What the element is waiting for, and for how many ms more. */
  #work;

  /** With `playsStarved`, it goes on at `readyState` 2 after a seek, as in WebKitGTK. */
  constructor(length, playsStarved) {
    super();
    this.#length = length;
    this.playsStarved = playsStarved;
  }

  get duration() {
    return this.readyState ? this.#length / 1000 : Number.NaN;
  }
  get ended() {
    return !!this.readyState && !this.loop && this.position >= this.#length;
  }
  get seekable() {
    return { length: this.readyState ? 1 : 0, end: () => this.duration };
  }
  get playbackRate() {
    return this.#rate;
  }
  set playbackRate(rate) {
    if (rate !== this.#rate) this.#raise('ratechange');
    this.#rate = rate;
  }
  get currentTime() {
    return this.position / 1000;
  }
  set currentTime(seconds) {
    this.onMoved();
    this.position = Math.min(Math.round(seconds * 1e6) / 1000, this.#length);
    if (!this.readyState) return;
    this.seeking = true;
    this.#raise('seeking');
    this.#wait(SEEKING, () => {
      this.seeking = false;
      this.readyState = this.playsStarved ? HAVE_CURRENT_DATA : HAVE_ENOUGH_DATA;
      this.#raise('timeupdate', 'seeked');
      if (this.ended) this.#end();
    });
  }
  /** Whether it is making sound. */
  get sounding() {
    return !this.paused && !this.#work && !this.error && !!this.readyState && !this.ended;
  }

  getAttribute = () => this.src;
  hasAttribute = () => true;
  querySelector = () => null;
  querySelectorAll = () => [];

  play() {
    if (this.error?.code === 4) return Promise.reject(new DOMException('', 'NotSupportedError'));
    if (this.ended) this.currentTime = 0;
    if (this.paused) this.#raise('play', this.readyState > HAVE_CURRENT_DATA ? 'playing' : 'waiting');
    this.paused = false;
    return new Promise((resolve, reject) => this.#promises.push({ resolve, reject }));
  }

  pause() {
    if (!this.paused) this.#raise('timeupdate', 'pause');
    this.paused = true;
    this.#refuse('AbortError');
  }

  /** The load algorithm, for a source that is 'good', 'missing' or ''. */
  load(kind) {
    this.onMoved();
    this.#tasks = [];
    this.#refuse('AbortError');
    Object.assign(this, { paused: true, seeking: false, error: null, readyState: HAVE_NOTHING, position: 0 });
    this.src = kind && `blob:${kind}`;
    this.playbackRate = 1;
    this.#raise('emptied', 'loadstart');
    this.#wait(LOADING, () => {
      if (kind !== 'good') return this.fail(4);
      this.readyState = HAVE_METADATA;
      this.#raise('durationchange', 'loadedmetadata');
      this.readyState = HAVE_ENOUGH_DATA;
      if (this.position) this.currentTime = this.position / 1000;
    });
  }

  /** The server sends nothing for a while. */
  starve(ms) {
    if (!this.sounding) return;
    this.readyState = HAVE_CURRENT_DATA;
    this.#raise('timeupdate', 'waiting');
    this.#wait(ms, () => {
      this.readyState = HAVE_ENOUGH_DATA;
      if (!this.paused) this.#raise('playing');
    });
  }

  fail(code) {
    if (this.error) return;
    this.error = { code };
    this.#work = undefined;
    this.#raise('error');
    if (code === 4) this.#refuse('NotSupportedError');
  }

  /** One ms of the media pipeline, which runs whether or not the page does. */
  step() {
    const work = this.#work;
    if (work && --work.ms <= 0) {
      this.#work = undefined;
      work.finish();
    }
    if (work || !this.sounding) return;
    for (const { resolve } of this.#promises.splice(0)) resolve();
    const from = this.position;
    this.position = Math.min(from + this.#rate, this.#length);
    this.onPlayed(from, this.position);
    if (this.position < this.#length) return;
    if (this.loop) this.currentTime = 0;
    else this.#end();
  }

  /** Dispatches the next event that is queued, and says whether there was one. */
  runTask() {
    const type = this.#tasks.shift();
    if (type) this.dispatchEvent(new Event(type));
    return !!type;
  }

  #end() {
    this.#raise('timeupdate');
    this.pause();
    this.#raise('ended');
  }
  #raise(...types) {
    this.#tasks.push(...types);
  }
  #refuse(name) {
    for (const { reject } of this.#promises.splice(0)) reject(new DOMException('', name));
  }
  #wait(ms, finish) {
    this.#work = { ms, finish };
  }
}
