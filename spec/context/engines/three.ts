/** three.js scenes. They need no DOM, so they also run in Node. */
import * as THREE from 'three';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { EffectComposer } from 'three/addons/postprocessing/EffectComposer.js';
import { OutputPass } from 'three/addons/postprocessing/OutputPass.js';
import { RenderPass } from 'three/addons/postprocessing/RenderPass.js';
import { BokehPass } from 'three/addons/postprocessing/BokehPass.js';
import { UnrealBloomPass } from 'three/addons/postprocessing/UnrealBloomPass.js';
import { ShaderPass } from 'three/addons/postprocessing/ShaderPass.js';
import { checkerBytes, SIDE, type Scenes } from './scene.js';

function stage(canvas: HTMLCanvasElement, antialias = false) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias, preserveDrawingBuffer: true });
  renderer.setSize(SIDE, SIDE, false);
  const scene = new THREE.Scene();
  scene.background = new THREE.Color(0x203040);
  const camera = new THREE.PerspectiveCamera(45, 1, 0.5, 30);
  camera.position.set(2.1, 2.6, 4.3);
  camera.lookAt(0, 0, 0);
  const sun = new THREE.DirectionalLight(0xffffff, 2);
  sun.position.set(3, 5, 2);
  scene.add(sun, new THREE.HemisphereLight(0xaaccff, 0x332211, 0.6));
  const add = (geometry: THREE.BufferGeometry, material: THREE.Material, x = 0, y = 0, z = 0) => {
    const mesh = new THREE.Mesh(geometry, material);
    mesh.position.set(x, y, z);
    mesh.castShadow = mesh.receiveShadow = true;
    scene.add(mesh);
    return mesh;
  };
  return { renderer, scene, camera, sun, add, render: () => renderer.render(scene, camera) };
}

function checker(colorSpace: string = THREE.SRGBColorSpace) {
  const map = new THREE.DataTexture(checkerBytes(64), 64, 64);
  return Object.assign(map, {
    colorSpace,
    generateMipmaps: true,
    magFilter: THREE.LinearFilter,
    minFilter: THREE.LinearMipmapLinearFilter,
    wrapS: THREE.RepeatWrapping,
    wrapT: THREE.MirroredRepeatWrapping,
    needsUpdate: true,
  });
}

const standard = (options: THREE.MeshStandardMaterialParameters) =>
  new THREE.MeshStandardMaterial(options);
const knot = () => new THREE.TorusKnotGeometry(0.6, 0.22, 64, 12);
const floor = () => new THREE.PlaneGeometry(7, 7).rotateX(-Math.PI / 2);
const hue = (turn: number) => new THREE.Color().setHSL(turn, 0.8, 0.5);
const onRing = (index: number, count: number) => {
  const angle = (index / count) * 2 * Math.PI;
  const turn = new THREE.Matrix4().makeRotationY(angle * 3);
  return turn.setPosition(1.6 * Math.cos(angle), 0.4 * Math.sin(angle * 4), 1.6 * Math.sin(angle));
};

export const scenes: Scenes = {
  'three: textures'(canvas) {
    const { add, render } = stage(canvas);
    const ground = checker();
    ground.repeat.set(3, 3);
    add(floor(), new THREE.MeshLambertMaterial({ map: ground }), 0, -1);
    add(knot(), standard({ map: checker(), bumpMap: checker(THREE.NoColorSpace) }), -0.9);
    const glass = new THREE.MeshPhongMaterial({ map: checker(), transparent: true, opacity: 0.6 });
    add(new THREE.BoxGeometry(), glass, 1);
    render();
  },

  'three: shadows'(canvas) {
    const { renderer, scene, sun, add, render } = stage(canvas, true);
    renderer.shadowMap.enabled = true;
    const bulb = new THREE.PointLight(0xff8844, 12);
    const spot = new THREE.SpotLight(0x4488ff, 40, 0, 0.5, 0.3);
    bulb.position.set(-1.5, 1.5, 1);
    spot.position.set(1, 4, -2);
    for (const light of [sun, bulb, spot]) {
      light.castShadow = true;
      light.shadow.bias = -0.003;
    }
    scene.add(bulb, spot);
    add(floor(), standard({ color: 0xcccccc }), 0, -1);
    add(knot(), standard({ color: 0x44aa66 }));
    render();
  },

  'three: environment light'(canvas) {
    const { renderer, scene, add, render } = stage(canvas);
    renderer.toneMapping = THREE.ACESFilmicToneMapping;
    const room = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0, 0.1, 100, {
      size: 64,
    });
    scene.environment = scene.background = room.texture;
    for (const step of [0, 1, 2]) {
      const metal = standard({ metalness: 1, roughness: 0.15 + step * 0.35, color: hue(step / 3) });
      add(new THREE.SphereGeometry(0.6), metal, (step - 1) * 1.3);
    }
    render();
  },

  'three: transmission'(canvas) {
    const { add, render } = stage(canvas);
    add(floor(), standard({ map: checker() }), 0, -1);
    const glass = new THREE.MeshPhysicalMaterial({
      transmission: 1,
      thickness: 1,
      roughness: 0.3,
      clearcoat: 1,
    });
    add(new THREE.SphereGeometry(1.1), glass);
    render();
    render();
  },

  'three: skinning and morphing'(canvas) {
    const { scene, render } = stage(canvas);
    const geometry = new THREE.CylinderGeometry(0.3, 0.4, 3, 16, 12);
    const { position } = geometry.attributes;
    const upper = Array.from({ length: position.count }, (_, at) => position.getY(at) / 3 + 0.5);
    geometry.setAttribute(
      'skinIndex',
      new THREE.Uint16BufferAttribute(
        upper.flatMap(() => [0, 1, 0, 0]),
        4,
      ),
    );
    geometry.setAttribute(
      'skinWeight',
      new THREE.Float32BufferAttribute(
        upper.flatMap((one) => [1 - one, one, 0, 0]),
        4,
      ),
    );
    geometry.morphAttributes.position = [geometry.clone().scale(2.5, 1, 1).attributes.position];
    const mesh = new THREE.SkinnedMesh(geometry, standard({ color: 0xdd8844 }));
    const bones = [new THREE.Bone(), new THREE.Bone()];
    mesh.add(bones[0].add(bones[1]));
    mesh.bind(new THREE.Skeleton(bones));
    scene.add(mesh);
    render();
    bones[1].rotation.z = 1;
    mesh.morphTargetInfluences![0] = 0.5;
    render();
  },

  'three: instancing'(canvas) {
    const { scene, render } = stage(canvas);
    const mesh = new THREE.InstancedMesh(new THREE.BoxGeometry(0.3, 0.3, 0.3), standard({}), 40);
    for (let index = 0; index < mesh.count; index++) {
      mesh.setMatrixAt(index, onRing(index, mesh.count));
      mesh.setColorAt(index, hue(index / mesh.count));
    }
    scene.add(mesh);
    render();
  },

  'three: batching'(canvas) {
    const { scene, render } = stage(canvas);
    const mesh = new THREE.BatchedMesh(30, 4000, 8000, standard({}));
    const shapes = [
      new THREE.ConeGeometry(0.2, 0.5),
      new THREE.BoxGeometry(0.3, 0.3, 0.3),
      new THREE.SphereGeometry(0.2, 12, 8),
    ];
    const ids = shapes.map((shape) => mesh.addGeometry(shape));
    for (let index = 0; index < 30; index++) {
      const id = mesh.addInstance(ids[index % 3]);
      mesh.setMatrixAt(id, onRing(index, 30));
      mesh.setColorAt(id, hue(index / 30));
    }
    scene.add(mesh);
    render();
  },

  'three: post-processing'(canvas) {
    const { renderer, scene, camera, add } = stage(canvas);
    add(knot(), standard({ color: 0x222222, emissive: 0xff6622, emissiveIntensity: 3 }));
    add(floor(), standard({ map: checker() }), 0, -1);
    const target = new THREE.WebGLRenderTarget(SIDE, SIDE, {
      type: THREE.HalfFloatType,
      samples: 4,
    });
    const composer = new EffectComposer(renderer, target);
    composer.addPass(new RenderPass(scene, camera));
    composer.addPass(new BokehPass(scene, camera, { focus: 5, aperture: 0.004, maxblur: 0.01 }));
    composer.addPass(new UnrealBloomPass(new THREE.Vector2(SIDE, SIDE), 0.6, 0.4, 0.8));
    composer.addPass(new OutputPass());
    composer.render(0);
  },

  'three: multisampled depth as a texture'(canvas) {
    const { renderer, scene, camera, add } = stage(canvas);
    add(knot(), standard({}));
    add(floor(), standard({}), 0, -1);
    const depthTexture = new THREE.DepthTexture(SIDE, SIDE);
    const target = new THREE.WebGLRenderTarget(SIDE, SIDE, { samples: 4, depthTexture });
    renderer.setRenderTarget(target);
    renderer.render(scene, camera);
    const show = new ShaderPass({
      uniforms: { tDiffuse: { value: null } },
      vertexShader: 'varying vec2 at; void main() { at = uv; gl_Position = vec4(position, 1.0); }',
      fragmentShader: `uniform sampler2D tDiffuse; varying vec2 at;
        void main() { gl_FragColor = vec4(vec3(pow(texture2D(tDiffuse, at).r, 12.0)), 1.0); }`,
    });
    show.renderToScreen = true;
    show.render(renderer, target, { texture: depthTexture } as never, 0, false);
  },
};
