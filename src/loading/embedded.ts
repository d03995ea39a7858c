/** The bytes of a `data:` URL in plain base64, which need no request and so pass any content policy. */
export function embedded(url: string): Uint8Array<ArrayBuffer> | undefined {
  const header = /^data:[^,]*;base64,/i.exec(url)?.[0];
  if (!header || url.includes('%')) return;
  let text: string;
  try {
    text = atob(url.slice(header.length));
  } catch (cause) {
    throw new Error('its base64 is damaged; encode the file again', { cause });
  }
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
