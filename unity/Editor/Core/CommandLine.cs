using System.Collections.Generic;
using System.Linq;
using System.Text.RegularExpressions;

namespace Lightkiln.Editor
{
    public static class CommandLine
    {
        /// <summary>One string that a started process splits back into exactly these arguments.</summary>
        public static string Join(IEnumerable<string> arguments) => string.Join(" ", arguments.Select(Quote));

        // Backslashes are special only before a quotation mark, the closing one included.
        static string Quote(string argument)
            => "\"" + Regex.Replace(argument, "(\\\\*)(\"|\\z)", found =>
                found.Groups[1].Value + found.Groups[1].Value + (found.Groups[2].Length > 0 ? "\\\"" : "")) + "\"";
    }
}
