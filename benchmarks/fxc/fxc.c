/* Compiles preprocessed HLSL for Direct3D 11, and prints the assembly and the CPU seconds taken.
   fxc.exe d3dcompiler_47.dll FILE ENTRY PROFILE */
#include <d3dcompiler.h>
#include <stdio.h>

typedef HRESULT(WINAPI *CompileFile)(LPCWSTR, const D3D_SHADER_MACRO *, ID3DInclude *, LPCSTR, LPCSTR, UINT, UINT,
                                     ID3DBlob **, ID3DBlob **);

static void show(ID3DBlob *text, FILE *stream)
{
    if (text) fputs(text->lpVtbl->GetBufferPointer(text), stream);
}

int main(int count, char **words)
{
    HMODULE library = count == 5 ? LoadLibraryA(words[1]) : NULL;
    if (!library) return fputs("cannot load the compiler\n", stderr), 2;

    WCHAR path[1024];
    MultiByteToWideChar(CP_ACP, 0, words[2], -1, path, 1024);

    ID3DBlob *code = NULL, *messages = NULL, *assembly = NULL;
    UINT flags = D3DCOMPILE_ENABLE_BACKWARDS_COMPATIBILITY | D3DCOMPILE_OPTIMIZATION_LEVEL3;
    HRESULT status = ((CompileFile)GetProcAddress(library, "D3DCompileFromFile"))(
        path, NULL, NULL, words[3], words[4], flags, 0, &code, &messages);
    show(messages, stderr);
    if (FAILED(status)) return 1;
    ((pD3DDisassemble)GetProcAddress(library, "D3DDisassemble"))(
        code->lpVtbl->GetBufferPointer(code), code->lpVtbl->GetBufferSize(code), 0, NULL, &assembly);
    show(assembly, stdout);

    FILETIME unused, kernel, user;
    GetProcessTimes(GetCurrentProcess(), &unused, &unused, &kernel, &user);
    printf("// %f\n", (kernel.dwLowDateTime + (double)user.dwLowDateTime) / 1e7);
    return 0;
}
