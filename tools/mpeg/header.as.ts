const JOINT_STEREO = 1;
const MONO = 3;

/** What decoding needs of the four bytes that open a frame. The caller has checked them. */
export class Header {
  layer: i32 = 0;
  mpeg1: bool = false;
  /** 0 to 2 for 44.1, 48 and 32 kHz; 3 more for half of each, and 6 more for a quarter. */
  rateIndex: i32 = 0;
  channels: i32 = 0;
  joint: bool = false;
  /** How the channels are joined, which depends on the layer. 0 if they are not. */
  extension: i32 = 0;
  /** Bytes, with the checksum if there is one. */
  size: i32 = 0;

  read(frame: usize): void {
    const kind: i32 = load<u8>(frame, 1);
    const mode: i32 = load<u8>(frame, 3);
    const version = (kind >> 3) & 3;
    this.layer = 4 - ((kind >> 1) & 3);
    this.mpeg1 = version === 3;
    this.rateIndex = ((load<u8>(frame, 2) >> 2) & 3) + (this.mpeg1 ? 0 : version === 2 ? 3 : 6);
    this.channels = mode >> 6 === MONO ? 1 : 2;
    this.joint = mode >> 6 === JOINT_STEREO;
    this.extension = this.joint ? (mode >> 4) & 3 : 0;
    this.size = kind & 1 ? 4 : 6;
  }
}
