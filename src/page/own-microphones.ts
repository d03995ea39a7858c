/** The page's own requests for a microphone that we made way for: each is its stream, once that has been granted. */
const requests = new Set<{ stream?: MediaStream }>();

/** Lets the page's own `getUserMedia` through while our type would refuse it. Returns the function that undoes this. */
export function makeWay(devices: MediaDevices, update: () => void): () => void {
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

/** Whether any such microphone is open or about to be. */
export function isAnyOpen(): boolean {
  for (const request of requests) if (request.stream?.active === false) requests.delete(request);
  return requests.size > 0;
}
