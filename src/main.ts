import { EventLog } from "./service/event-log";
import { startJig } from "./jig";
import { connectToVirtualJig, sendEvent } from "./drivers/socket-hardware";

await startJig(await connectToVirtualJig(), new EventLog(sendEvent));
