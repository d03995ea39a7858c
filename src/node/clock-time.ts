/** A length as `m:ss` or `h:mm:ss`, rounded down. */
export function clockTime(seconds: number): string {
  const whole = Math.floor(seconds);
  const two = (part: number): string => String(Math.floor(part) % 60).padStart(2, '0');
  const start = whole >= 3600 ? `${Math.floor(whole / 3600)}:${two(whole / 60)}` : Math.floor(whole / 60);
  return `${start}:${two(whole)}`;
}
