/* Zip archives with the ZIP64 extensions, after PKWARE's APPNOTE: members one after another, each
 * behind a local header, then a directory of them, then a record that points to the directory. The
 * libraries for it keep to themselves where a member's bytes lie, and all ranks need that. Local.
 */
#ifndef SCHURLY_IO_NUMPY_ZIP_H
#define SCHURLY_IO_NUMPY_ZIP_H

#include "io/format.h"
#include "io/stream.h"

/* With only `file` set, it is an empty archive. */
typedef struct archive {
    int file;
    int64_t members_end;
    unsigned char *directory, *comment;
    int64_t directory_bytes, comment_bytes;
    int write_error; /* the errno of the first write that failed */
} archive;

typedef struct member {
    char name[NAME_SIZE];
    int64_t method;
    bool encrypted;
    uint32_t checksum;
    int64_t bytes, packed_bytes;
    int64_t header_at, data_at; /* the latter once it is opened or begun */
    extent record;              /* in the directory */
    extent offset_field;        /* where the record says `header_at` */
} member;

/* Reads and checks the directory. Returns what is wrong with it, or NULL. */
const char *load_archive(archive *z, int64_t length);

/* Whether each member of another name starts where the directory says. */
bool others_are_in_place(const archive *z, const char *name);

/* Also closes the file, and returns false, with errno set, if that or any write has failed. */
bool close_archive(archive *z);

/* `m` starts as zero. Of two members with one name, find_member gives the later, as Python does. */
bool next_member(const archive *z, member *m);
bool find_member(const archive *z, const char *name, member *m);

/* Why a member cannot be unpacked here, or NULL. */
const char *obstacle_to_unpacking(const member *m);

/* Opens a summing stream. finish_member reads it to the end, and tells whether it was intact. */
void open_member(const archive *z, member *m, stream *in);
bool finish_member(const member *m, stream *in);

/* ---- Changing an archive, which is whole again after write_directory ---- */

void remove_member(archive *z, const char *name);

/* A member that is not compressed. Its `bytes` may be written from `data_at` on in any way, or
 * appended, which keeps the checksum. add_member takes it into the directory. */
member begin_member(archive *z, const char *name, int64_t bytes);
void append_to_member(archive *z, member *m, const void *data, int64_t count);
void add_member(archive *z, const member *m);

void write_directory(archive *z);

#endif
