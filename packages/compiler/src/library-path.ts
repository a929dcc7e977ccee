/** Whether a module path is in the standard library. */
export function isLibraryPath(path: string): boolean {
  return path.startsWith("std/");
}
