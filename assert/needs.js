export function needs(packages) {
  return { meta: { needs: packages } };
}
