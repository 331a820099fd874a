using System;
using System.Globalization;
using System.Threading;
using Lightkiln;
using Lightkiln.Editor;

// Prints the window's command lines under a culture with decimal commas, or copies a probe CSV.
static class PlacementHarness
{
    static void Main(string[] a)
    {
        Thread.CurrentThread.CurrentCulture = new CultureInfo("el-GR");
        var job = new PlacementJob { CellSize = 0.9f, Threshold = 0.75f, Method = PlacementMethod.Teacher };
        var boxes = new[] { new Box(new Float3(-3.5f, 0.5f, -1.5f), new Float3(-0.5f, 2.5f, 1.5f)) };
        if (a[0] == "copy") PlacementJob.WriteProbes(a[2], PlacementJob.ReadProbes(a[1]));
        else if (a[0] == "place") Console.WriteLine(string.Join("\n", job.PlaceArguments(a[1], boxes, a[2])));
        else Console.WriteLine(string.Join("\n", job.LabelArguments(a[1], boxes, a[2], a[3], true)));
    }
}
