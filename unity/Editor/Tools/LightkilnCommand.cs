using System;
using System.Collections.Generic;
using System.ComponentModel;
using System.Diagnostics;
using System.Linq;
using System.Text;
using UnityEditor;

namespace Lightkiln.Editor
{
    /// <summary>Runs the <c>lightkiln</c> command under a progress bar, without a shell.</summary>
    public static class LightkilnCommand
    {
        public static string Executable
        {
            get => EditorPrefs.GetString(Preference, "lightkiln");
            set => EditorPrefs.SetString(Preference, value);
        }

        public static void DrawExecutableField()
        {
            var typed = EditorGUILayout.TextField("lightkiln executable", Executable);
            if (typed != Executable) Executable = typed;
        }

        /// <summary>Returns standard output. Throws the command's own message if it fails.</summary>
        public static string Run(string title, params string[] arguments)
        {
            var output = new StringBuilder();
            var messages = new List<string>();
            using (var process = Start(arguments))
            {
                process.OutputDataReceived += (_, line) => { if (line.Data != null) output.AppendLine(line.Data); };
                process.ErrorDataReceived += (_, line) => { lock (messages) if (line.Data != null) messages.Add(line.Data); };
                process.BeginOutputReadLine();
                process.BeginErrorReadLine();
                try
                {
                    while (!process.WaitForExit(100))
                    {
                        string latest;
                        lock (messages) latest = messages.LastOrDefault() ?? "Starting";
                        if (EditorUtility.DisplayCancelableProgressBar(title, latest, ShareDone(latest)))
                            throw new OperationCanceledException();
                    }
                    // Only the overload without a timeout waits for the last lines.
                    process.WaitForExit();
                }
                finally
                {
                    if (!process.HasExited) process.Kill();
                    EditorUtility.ClearProgressBar();
                }
                if (process.ExitCode != 0)
                    throw new LightkilnException(messages.LastOrDefault() ?? $"lightkiln ended with exit code {process.ExitCode}");
            }
            if (messages.Count > 0) UnityEngine.Debug.Log(string.Join("\n", messages));
            return output.ToString();
        }

        const string Preference = "Lightkiln.Executable";

        static Process Start(string[] arguments)
        {
            // Windows Explorer's "Copy as path" adds the quotation marks.
            var start = new ProcessStartInfo(Executable.Trim().Trim('"'), CommandLine.Join(arguments))
            {
                UseShellExecute = false,
                CreateNoWindow = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardOutputEncoding = Encoding.UTF8,
                StandardErrorEncoding = Encoding.UTF8
            };
            start.EnvironmentVariables["PYTHONUTF8"] = "1";
            try
            {
                return Process.Start(start);
            }
            catch (Exception error) when (error is Win32Exception || error is InvalidOperationException)
            {
                throw new LightkilnException(
                    $"\"{Executable}\" could not be started. Set \"lightkiln executable\" to the full path that " +
                    "`lightkiln doctor` prints.");
            }
        }

        static float ShareDone(string message)
        {
            var percent = System.Text.RegularExpressions.Regex.Match(message, "([0-9]{1,3})%");
            return percent.Success ? int.Parse(percent.Groups[1].Value) / 100f : 0;
        }
    }
}
