// What the Python side writes into the page, and the shapes that several modules share.
// Positions are measured from `Content.centre`.

export type Vector = [number, number, number];
export type Box = { low: Vector; high: Vector };
export type Rows = { number: number; stride: number };

export type Camera = {
  position: Vector;
  forward: Vector;
  up: Vector;
  right: Vector;
  fov: number;
  orthographicHeight: number | null;
};

export type Chunk = {
  material: number;
  castsShadow: boolean;
  first: number;
  count: number;
  box: Box;
};

export type Mesh = {
  attributes: Record<string, Rows | undefined>;
  indexSteps: Rows;
  matrices: Rows;
  copies: number;
  chunks: Chunk[];
};

export type Material = {
  colour: number[];
  emission: Vector;
  baseTexture: number | null;
  emissionTexture: number | null;
  normalTexture: number | null;
  normalScale: number;
  doubleSided: boolean;
  alphaMode: "opaque" | "mask" | "blend";
  alphaCutoff: number;
  transmission: number;
};

export type Picture = { file: number; isColour: boolean; wraps: ("repeat" | "clamp" | "mirror")[] };

export type Light = {
  intensity: Vector;
  position: Vector;
  direction: Vector;
  cone: [number, number] | null;
  range: number;
};

export type HashLevel = { scale: number; resolution: number; entries: number; dense: boolean };

export type Encoding =
  | { kind: "hash"; features: number; table: Rows; levels: HashLevel[] }
  | { kind: "triplane"; features: number; table: Rows; resolution: number }
  | { kind: "frequency"; octaves: number; identity: boolean };

/** Counted in fours. Its biases come at `start`, and then its matrix. */
export type Layer = { inputs: number; outputs: number; start: number };

export type Weights = {
  name: string;
  mode: "surface" | "sh" | "volume";
  includesDirect: boolean;
  bytes: number;
  box: Box;
  encoding: Encoding;
  layers: Layer[];
  parameters: Rows;
};

export type SavedView = { name: string; position: Vector; look_at: Vector; fov: number };

export type Content = {
  centre: Vector;
  box: Box;
  playerHeight: number;
  cameras: { name: string; exposure: number | null; camera: Camera }[];
  firstCamera: number;
  meshes: Mesh[];
  materials: Material[];
  textures: Picture[];
  suns: Light[];
  lamps: Light[];
  sky: { texels: Rows; width: number; height: number; scale: number };
  networks: Weights[];
  saved: { views: SavedView[]; viewpoints: Vector[] };
  level: string | null;
  shaders: Record<string, string>;
};

export type Lens = {
  origin: Vector;
  right: Vector;
  up: Vector;
  forward: Vector;
  /** The picture's centre and half size; at a depth of one if in perspective. */
  window: [number, number, number, number];
  near: number;
  far: number;
  perspective: boolean;
};

export type Texture = { handle: WebGLTexture; target: number };
export type Uniforms = Record<string, number | boolean | number[] | Texture>;

/** All that decides what is drawn. */
export type Staging = {
  camera: Camera;
  sphere: Vector | null;
  /** Networks by number. They are the same one unless two are being compared. */
  left: number;
  right: number;
  plain: boolean;
};

/** All that decides how a drawn frame is shown. */
export type Look = { shown: number; exposure: number; wipe: number; hottest: number };

/** The surface in one pixel, and each kind of irradiance on it. */
export type Sample = {
  position: Vector;
  normal: Vector;
  albedo: Vector;
  onSphere: boolean;
  direct: Vector;
  left: Vector;
  right: Vector;
};
