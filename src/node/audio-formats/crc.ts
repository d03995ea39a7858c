/** The table of a cyclic redundancy check that takes each byte's highest bit first, as FLAC's and Ogg's do. */
export function crcTable(bits: number, polynomial: number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << (bits - 8);
    for (let i = 0; i < 8; i++) crc = (crc << 1) ^ ((crc >> (bits - 1)) & 1 ? polynomial : 0);
    return crc & (2 ** bits - 1);
  });
}
