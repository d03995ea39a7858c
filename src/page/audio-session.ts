// Safari's audio session. As 'auto', the silent switch of an iPhone mutes Web Audio. As 'playback' it does not, but then
// every request for a microphone is refused, and one that is open is ended. 'play-and-record' allows both, at the price
// of a call's sound over Bluetooth, so it is used only while there is a microphone.

/** How many are playing, and how many recording. */
interface Activities {
  readonly playing: number;
  readonly recording: number;
}

/** The type that we last set. Any other but 'auto' is the page's own choice, and stands. */
let ours = 'auto';
/** The page's own requests for a microphone that we made way for: each is its stream, once that has been granted. */
const requests = new Set<{ stream?: MediaStream }>();
let stopMakingWay: (() => void) | undefined;

/** Lets the page's own `getUserMedia` through while our type would refuse it. Returns the function that undoes this. */
function makeWay(devices: MediaDevices, update: () => void): () => void {
  const { getUserMedia } = devices;
  const wasOwn = Object.hasOwn(devices, 'getUserMedia');
  const wrapper = async (constraints?: MediaStreamConstraints): Promise<MediaStream> => {
    const request: { stream?: MediaStream } = {};
    if (constraints?.audio) requests.add(request);
    update();
    try {
      request.stream = await getUserMedia.call(devices, constraints);
      return request.stream;
    } finally {
      if (!request.stream) requests.delete(request);
      update();
    }
  };
  devices.getUserMedia = wrapper;
  return () => {
    if (devices.getUserMedia !== wrapper) return;
    if (wasOwn) devices.getUserMedia = getUserMedia;
    else Reflect.deleteProperty(devices, 'getUserMedia');
  };
}

/** Gives the session the type that suits what is going on, unless the page has chosen one. */
export function setAudioSession(activities: Activities): void {
  const { audioSession, mediaDevices } = navigator as Navigator & { audioSession?: { type: string } };
  stopMakingWay?.();
  stopMakingWay = undefined;
  if (!audioSession || (audioSession.type !== ours && audioSession.type !== 'auto')) return;
  for (const request of requests) if (request.stream?.active === false) requests.delete(request);
  if (!activities.playing) ours = 'auto';
  else ours = activities.recording || requests.size ? 'play-and-record' : 'playback';
  if (audioSession.type !== ours) audioSession.type = ours;
  if (ours === 'playback' && mediaDevices) stopMakingWay = makeWay(mediaDevices, () => setAudioSession(activities));
}
