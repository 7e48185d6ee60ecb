/** How much of an even light the specular lobe reflects: the second half of Karis's split sum. */

const SAMPLES = 256;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** The reflected share is `f0 * scale + bias`. `facing` is the cosine of the angle of view. */
export function specularReflectance(
  facing: number,
  roughness: number,
): [scale: number, bias: number] {
  const alphaSquared = roughness ** 4;
  const sideways = Math.sqrt(1 - facing * facing);
  const stretched = (cosine: number): number =>
    Math.sqrt(alphaSquared + (1 - alphaSquared) * cosine * cosine);
  let scale = 0;
  let bias = 0;
  for (let index = 0; index < SAMPLES; index++) {
    // Microfacets, spread as GGX has them.
    const share = (index + 0.5) / SAMPLES;
    const facetUp = Math.sqrt((1 - share) / (1 + (alphaSquared - 1) * share));
    const facetAlong = Math.sqrt(1 - facetUp * facetUp) * Math.cos(index * GOLDEN_ANGLE);
    const viewOnFacet = sideways * facetAlong + facing * facetUp;
    const lit = 2 * viewOnFacet * facetUp - facing;
    if (lit <= 0) continue;
    const visibility = 0.5 / (lit * stretched(facing) + facing * stretched(lit));
    const reflected = (4 * visibility * lit * viewOnFacet) / facetUp / SAMPLES;
    const fresnel = (1 - viewOnFacet) ** 5;
    scale += reflected * (1 - fresnel);
    bias += reflected * fresnel;
  }
  return [scale, bias];
}
