/**
 * Those of Howler's four global names that the page already uses. Importing Howler overwrites them, so this module is
 * imported just ahead of it. The build keeps it out of the file that imports Howler, where it would run too late.
 */
export const globalsBefore: Record<string, unknown> = Object.fromEntries(
  ['Howler', 'Howl', 'HowlerGlobal', 'Sound']
    .filter((name) => name in globalThis)
    .map((name) => [name, Reflect.get(globalThis, name)]),
);
