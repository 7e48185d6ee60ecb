/**
 * Calls an application's listener. If it throws, the error surfaces as an uncaught one, as an event
 * listener's would, and does not break off the backend's work halfway.
 */
export function tell(call: () => void): void {
  try {
    call();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}
