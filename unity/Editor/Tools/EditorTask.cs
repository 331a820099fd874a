using System;
using System.IO;
using UnityEditor;

namespace Lightkiln.Editor
{
    /// <summary>Long work started by a button: a bar that can cancel it, and faults as a dialog.</summary>
    public static class EditorTask
    {
        public static void Run(Action work)
        {
            try
            {
                work();
            }
            catch (OperationCanceledException)
            {
                UnityEngine.Debug.Log("Lightkiln: cancelled.");
            }
            catch (Exception error) when (error is LightkilnException || error is IOException || error is UnauthorizedAccessException)
            {
                EditorUtility.ClearProgressBar();
                EditorUtility.DisplayDialog("Lightkiln", error.Message, "OK");
            }
            finally
            {
                EditorUtility.ClearProgressBar();
            }
        }

        /// <summary>Runs <paramref name="work"/> when clicked. Call it from OnGUI.</summary>
        public static void Button(string label, bool enabled, Action work)
        {
            bool clicked;
            using (new EditorGUI.DisabledScope(!enabled)) clicked = UnityEngine.GUILayout.Button(label);
            if (!clicked) return;
            Run(work);
            // Dialogs and progress bars disturb the layout that is under way.
            UnityEngine.GUIUtility.ExitGUI();
        }

        /// <summary>A callback for the share of work done; it throws if the user cancels.</summary>
        public static Action<float> Progress(string label) => share =>
        {
            if (EditorUtility.DisplayCancelableProgressBar("Lightkiln", label, share)) throw new OperationCanceledException();
        };
    }
}
