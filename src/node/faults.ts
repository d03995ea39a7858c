const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of the path is a file, not a folder',
  EISDIR: 'this is a folder, not a file',
  ELOOP: 'its symbolic links go round in a circle',
  ENAMETOOLONG: 'the name is too long',
  ENOSPC: 'the disk is full',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the disk is read-only',
};

/** What went wrong, in words that can follow a file's name. */
export function causeOf(error: unknown): string {
  if (error instanceof FileError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  return SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? error.message;
}

/** Runs work on a file, and puts the file's name in front of any failure. */
export async function about<T>(file: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof FileError ? error : new FileError(file, causeOf(error), error);
  }
}

/** A failure that already names its file. */
export class FileError extends Error {
  /** The system's code for it, such as `ENOENT`, if it has one. */
  readonly code: string | undefined;

  /** `reason` is the message without the name. */
  constructor(
    file: string,
    readonly reason: string,
    cause?: unknown,
  ) {
    super(`${file}: ${reason}`, cause ? { cause } : {});
    this.code = (cause as NodeJS.ErrnoException | undefined)?.code;
  }
}
