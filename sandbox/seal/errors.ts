const STATUS = {
  MissingRequiredHeader: 400,
  InvalidSDKVersion: 400,
  InvalidServiceId: 400,
  DeprecatedSDKVersion: 426,
  InvalidPTB: 403,
  InvalidPackage: 403,
  InvalidMVRName: 403,
  InvalidCertificate: 403,
  InvalidSignature: 403,
  InvalidSessionSignature: 403,
  InvalidParameter: 403,
  NoAccess: 403,
  Failure: 503,
} as const;

/** A key server's refusal, under the name that the SDK turns into an error class. */
export class Refusal extends Error {
  readonly code: keyof typeof STATUS;

  constructor(code: keyof typeof STATUS, message: string) {
    super(message);
    this.code = code;
  }

  toResponse(): Response {
    return Response.json(
      { error: this.code, message: this.message },
      { status: STATUS[this.code] },
    );
  }
}
