#include "File.h"
#include "expect_exit.h"

static void expect_read_back(char **characters, size_t count, int repeats) {
    char buffer[MAX_CHARACTER_LEN + 1];
    File file = FileOpenToWrite("text");
    for (size_t i = 0; i < count * (size_t)repeats; i++) {
        FileWrite(file, characters[i % count]);
    }
    FileClose(file);
    file = FileOpenToRead("text");
    for (size_t i = 0; i < count * (size_t)repeats; i++) {
        EXPECT(FileReadCharacter(file, buffer));
        EXPECT_TEXT(characters[i % count], buffer);
    }
    REFUTE(FileReadCharacter(file, buffer));
    FileClose(file);
}

static void reads_a_character_at_a_time(void) {
    char *characters[] = {"\xef\xbb\xbf", "%", "é", "\r", "\n", "日", "🐶"};
    expect_read_back(characters, COUNT(characters), 20000);
}

static void a_byte_that_is_not_utf8_is_a_character(void) {
    char *bytes[] = {"\xe9", "t",    "\x80", "\xff", "\xc0", "\x80",
                     "\xed", "\xa0", "\x80", "\xf0", "\x9f"};
    expect_read_back(bytes, COUNT(bytes), 1);
}

static void errors_name_the_file(void) {
    static File file;
    EXPECT_EXIT("failed to open 'missing' for reading", FileOpenToRead("missing"));
    EXPECT_EXIT("failed to open 'no/\\nsuch' for writing", FileOpenToWrite("no/\nsuch"));
    EXPECT_EXIT("/dev/full: cannot write: No space left on device",
                (file = FileOpenToWrite("/dev/full"), FileWrite(file, "a"), FileClose(file)));
    EXPECT_EXIT(".: cannot read: Is a directory",
                FileReadCharacter(file = FileOpenToRead("."), (char[5]){0}));
}

int main(void) {
    RUN(reads_a_character_at_a_time);
    RUN(a_byte_that_is_not_utf8_is_a_character);
    RUN(errors_name_the_file);
    return 0;
}
