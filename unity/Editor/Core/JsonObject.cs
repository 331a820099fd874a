using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;

namespace Lightkiln.Editor
{
    /// <summary>JSON for glTF, whose optional fields JsonUtility cannot leave out.</summary>
    sealed class JsonObject : SortedDictionary<string, object>
    {
        public JsonObject() : base(StringComparer.Ordinal) { }

        // glTF forbids an empty list.
        public override string ToString()
            => "{" + string.Join(",", this.Where(field => field.Value != null && (field.Value as IList)?.Count != 0)
                .Select(field => Text(field.Key) + ":" + Text(field.Value))) + "}";

        static string Text(object value)
        {
            if (value is string) return "\"" + string.Concat(((string)value).Select(Escape)) + "\"";
            if (value is bool) return (bool)value ? "true" : "false";
            if (value is JsonObject) return value.ToString();
            if (value is IList) return "[" + string.Join(",", ((IList)value).Cast<object>().Select(Text)) + "]";
            if (value is Float3) return Text(Enumerable.Range(0, 3).Select(axis => ((Float3)value)[axis]).ToArray());
            return Convert.ToDouble(value).ToString("G17", CultureInfo.InvariantCulture);
        }

        static string Escape(char c) => c < ' ' || c > '~' || c == '"' || c == '\\' ? $"\\u{(int)c:x4}" : c.ToString();
    }
}
