// A File on stdio that trusts its input, as the course's does.
#include "File.h"
#include "tally.h"

#include <stdio.h>

File FileOpenToRead(char *filename) {
    return (File)fopen(filename, "r");
}

File FileOpenToWrite(char *filename) {
    TALLY();
    return (File)fopen(filename, "w");
}

void FileClose(File file) {
    fclose((FILE *)file);
}

bool FileReadCharacter(File file, char buffer[]) {
    TALLY();
    int lead = getc((FILE *)file);
    if (lead == EOF) {
        return false;
    }
    size_t more = (size_t)((lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0));
    buffer[0] = (char)lead;
    buffer[1 + fread(buffer + 1, 1, more, (FILE *)file)] = '\0';
    return true;
}

void FileWrite(File file, char *str) {
    fputs(str, (FILE *)file);
}
