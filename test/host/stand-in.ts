/** Replaces a member of the editor's interface. Returns the function that puts the real one back. */
export function standIn(owner, name, value) {
  const real = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true });
  return () => void Object.defineProperty(owner, name, real);
}
