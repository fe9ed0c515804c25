// Including this in one file of an executable makes UTF-8 its code page, from Windows 10 version 1903 on. So
// arguments, file names and variables are UTF-8 in all narrow functions, those that C modules call included.
#pragma once

// A resource of type 24 and number 1. Its language is 0, so the linker drops it for a manifest of the user's.
asm(R"(
    .section .rsrc, "dr"
    .p2align 2
    .long 0, 0, 0, 0x10000, 24, 0x80000018
    .long 0, 0, 0, 0x10000, 1, 0x80000030
    .long 0, 0, 0, 0x10000, 0, 0x48
    .rva .Lluapp_manifest
    .long .Lluapp_manifest_end - .Lluapp_manifest, 0, 0
.Lluapp_manifest:
    .ascii "<assembly xmlns='urn:schemas-microsoft-com:asm.v1' manifestVersion='1.0'>"
    .ascii "<application xmlns='urn:schemas-microsoft-com:asm.v3'><windowsSettings>"
    .ascii "<activeCodePage xmlns='http://schemas.microsoft.com/SMI/2019/WindowsSettings'>UTF-8</activeCodePage>"
    .ascii "</windowsSettings></application>"
    .ascii "<trustInfo xmlns='urn:schemas-microsoft-com:asm.v3'><security><requestedPrivileges>"
    .ascii "<requestedExecutionLevel level='asInvoker'/>"
    .ascii "</requestedPrivileges></security></trustInfo></assembly>"
.Lluapp_manifest_end:
    .p2align 2
    .text
)");
