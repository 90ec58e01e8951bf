/** For whoever finds the folder in fifty years. A test follows its steps. */
export function readMe(packageId: string): string {
  return `AN ARCHIVE OF ENCRYPTED DIPLOMAS AND TRANSCRIPTS

This folder holds copies of the files in which an institution stored its credentials on the Walrus
network. They are encrypted, and show no more than Walrus did, so anyone may keep them. Who may
read each is decided on the Sui network, by this package:

    ${packageId}

The program Sheepskin made the folder, and "sheepskin archive restore FOLDER" puts back whatever
Walrus has dropped. Nothing below needs Sheepskin.

1. CHECK THAT IT IS WHOLE

The folder is a BagIt bag (RFC 8493). In it, run:

    sha256sum -c manifest-sha256.txt

2. FIND A CREDENTIAL

data/index.csv has a row for each stored copy of each credential. A credential is known by the ID
of its object on Sui, which its student, its office and its verification reports all have. A row
names a file under data/blobs, which is a Walrus blob under its own ID. A file that is absent had
ended before this archive could fetch it.

3. TAKE OUT ITS CIPHERTEXT

If the row has no start_column, the file is the ciphertext. Otherwise the file is a Walrus quilt:
a table of equal cells, written row by row. With n shards, and f = (n - 1) / 3 rounded down, it has
n - 2f rows and n - f columns. Walrus's main network has 1,000 shards: 334 rows and 667 columns.

    a. Join the cells of the columns from start_column up to, but not including, end_column,
       reading each column from top to bottom.
    b. Skip 1 byte. The next 4 are a length, least significant first. Skip 1 more, and keep that
       many bytes.
    c. The first 2 of those are another length, in the same order. Drop them, and that many more.

What is left is the ciphertext. Its SHA-256 is the row's sha256, which Sui holds too.

4. DECRYPT IT

The ciphertext is an encrypted object of Seal, whose header names its key servers. They give its
key to the student, or to someone whom the student has authorized, if the package's function
policy::seal_approve allows it. Any Seal client can ask. The plaintext is 1 byte for its version,
a length of 4 bytes (least significant first), that many bytes of claims as an SD-JWT, and then
the document itself.

If too many of those key servers are gone, nobody can decrypt it, and this archive does not help.

5. STORE IT ON WALRUS AGAIN

Store the file, unchanged, as a permanent blob with any Walrus client, and share its blob object.
It gets the ID that it had, so every link and proof works again at once. So that it is renewed,
call the package's office_log::note_restored with its Version object, the new shared blob, and the
one that was noted before, or if none was, the row's blob_object. Anyone may do all of this.
`;
}
