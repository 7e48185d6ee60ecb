/** The scenes of unlike draws in drawlist, written as a user would write them. */
import { draw, list, model, shader, texture, withUniforms, type Commands } from 'drawlist';
import { texels, TEXTURE_SIZE, type Scene } from '../scene.js';
import { FRAGMENT, TEXTURES, VERTEX, type Item, type Unlike, type UnlikeName } from './scene.js';

export function unlikeBuilder({ name, camera }: Scene, { meshes, items }: Unlike): () => Commands {
  const program = shader({ vertex: VERTEX, fragment: FRAGMENT });
  const images = Array.from({ length: TEXTURES }, (_, at) =>
    texture({ width: TEXTURE_SIZE, height: TEXTURE_SIZE, data: texels(at) }),
  );
  const models = meshes.map(({ positions, indices }, at) => {
    const { color, texture: image } = items[at];
    const uniforms =
      name === 'models'
        ? { color, image: images[image] }
        : meshes.length === 1
          ? { image: images[0] }
          : {};
    const count = meshes.length > 1 || name === 'scissors' ? items[at].count : undefined;
    return model({
      shader: program,
      attributes: { position: positions },
      indices,
      count,
      uniforms,
    });
  });
  const ofMesh = ({ mesh, matrix, color, texture: image }: Item): Commands =>
    draw(models[mesh], { uniforms: { matrix, color, image: images[image] } });
  const perItem: Record<UnlikeName, (item: Item) => Commands> = {
    meshes: ofMesh,
    kept: ofMesh,
    scopes: ({ mesh, matrix, color, texture: image }) =>
      withUniforms({ matrix, color, image: images[image] }, draw(models[mesh])),
    ranges: ({ matrix, color, first, count }) =>
      draw(models[0], { uniforms: { matrix, color }, first, count }),
    scissors: ({ matrix, color, scissor }) =>
      draw(models[0], { uniforms: { matrix, color }, parameters: { scissor } }),
    models: ({ mesh, matrix }) => draw(models[mesh], { uniforms: { matrix } }),
  };
  const build = perItem[name as UnlikeName];
  const kept = name === 'kept' ? list(items.map(build)) : undefined;
  return () => withUniforms({ camera }, kept ?? items.map(build));
}
