var At=Object.defineProperty;var ge=Object.getOwnPropertyDescriptor;var c=(i,t,e)=>()=>{if(e)throw e[0];try{return i&&(t=i(i=0)),t}catch(s){throw e=[s],s}};var ye=(i,t)=>{for(var e in t)At(i,e,{get:t[e],enumerable:!0})};var P=(i,t,e,s)=>{for(var r=s>1?void 0:s?ge(t,e):t,n=i.length-1,o;n>=0;n--)(o=i[n])&&(r=(s?o(t,e,r):o(r))||r);return s&&r&&At(t,e,r),r};function S(i,t){let e=t==="zh-Hans"?1:0;return(s,r={})=>(i[s]?.[e]??s).replace(/{(\w+)}/g,(o,l)=>String(r[l]??""))}var $e,_e,W,rt=c(()=>{"use strict";$e={12:"h12",24:"h23"},_e="sv-SE";W=class{constructor(t,e){this.hass=t;this.cachedFormats=new Map;this.timeZone=e??t.config.time_zone}time(t,e=!1){let s=$e[this.hass.locale.time_format],r=e?"2-digit":void 0;return this.format(t,{hour:"numeric",minute:"2-digit",second:r,hourCycle:s})}longDay(t){return this.format(t,{weekday:"long",day:"numeric",month:"long"})}isoDate(t){return this.timestamp(t).slice(0,10)}timestamp(t){return this.format(t,{dateStyle:"short",timeStyle:"medium"},_e)}shortDay(t){let e={weekday:"short",day:"numeric",month:"short",timeZone:"UTC"};return this.format(t,e)}format(t,e,s=this.hass.language){let r=JSON.stringify(e),n=this.cachedFormats.get(r);return n||(n=new Intl.DateTimeFormat(s,{timeZone:this.timeZone,...e}),this.cachedFormats.set(r,n)),n.format(new Date(t))}}});var E,it=c(()=>{"use strict";E={card:["Tapgate class board","Tapgate 电子班牌"],about:["Who has come to the lesson, for a tablet by the door.","在教室门口的平板上显示考勤。"],entity:["Room (any of its sensors)","教室（任选其一个传感器）"],short_names:["Shorten names","隐藏部分姓名"],title:["Title, in place of the room's name","标题（代替教室名称）"],choose:["Choose a room in this card's settings.","请在此卡片的设置中选择教室。"],loading:["Connecting…","正在连接…"],next:["Next","下一节"],noLesson:["No lesson now","当前没有课程"],noPupils:["Nobody is in this lesson's group yet.","该课程的分组中还没有学生。"],nobody:["Nobody has checked in.","还没有人签到。"],present:["Present","出勤"],late:["Late","迟到"],expected:["Not here","未到"],absent:["Absent","缺勤"],excused:["Excused","请假"],visitor:["Visitor","访客"],in:["Checked in","已签到"],out:["Checked out","已签退"],unknown:["Ask at the office","请联系管理员"],hello:["Hello, {name}","{name}，你好"],goodbye:["Goodbye, {name}","{name}，再见"],unknownCard:["Unknown card","未知卡片"],stale:["Not up to date since {time}","自 {time} 起未更新"],readerDown:["The reader is not working. Tell your teacher.","读卡器故障，请告知老师。"],gap:["Reader off for {minutes} min","读卡器曾中断 {minutes} 分钟"]}});var K,V,nt,wt,U,St,N,Et,ot,at=c(()=>{K=globalThis,V=K.ShadowRoot&&(K.ShadyCSS===void 0||K.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,nt=Symbol(),wt=new WeakMap,U=class{constructor(t,e,s){if(this._$cssResult$=!0,s!==nt)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=t,this.t=e}get styleSheet(){let t=this.o,e=this.t;if(V&&t===void 0){let s=e!==void 0&&e.length===1;s&&(t=wt.get(e)),t===void 0&&((this.o=t=new CSSStyleSheet).replaceSync(this.cssText),s&&wt.set(e,t))}return t}toString(){return this.cssText}},St=i=>new U(typeof i=="string"?i:i+"",void 0,nt),N=(i,...t)=>{let e=i.length===1?i[0]:t.reduce((s,r,n)=>s+(o=>{if(o._$cssResult$===!0)return o.cssText;if(typeof o=="number")return o;throw Error("Value passed to 'css' function must be a 'css' function result: "+o+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(r)+i[n+1],i[0]);return new U(e,i,nt)},Et=(i,t)=>{if(V)i.adoptedStyleSheets=t.map(e=>e instanceof CSSStyleSheet?e:e.styleSheet);else for(let e of t){let s=document.createElement("style"),r=K.litNonce;r!==void 0&&s.setAttribute("nonce",r),s.textContent=e.cssText,i.appendChild(s)}},ot=V?i=>i:i=>i instanceof CSSStyleSheet?(t=>{let e="";for(let s of t.cssRules)e+=s.cssText;return St(e)})(i):i});var ve,be,xe,Ae,we,Se,G,Ct,Ee,Ce,R,H,Y,Tt,y,L=c(()=>{at();at();({is:ve,defineProperty:be,getOwnPropertyDescriptor:xe,getOwnPropertyNames:Ae,getOwnPropertySymbols:we,getPrototypeOf:Se}=Object),G=globalThis,Ct=G.trustedTypes,Ee=Ct?Ct.emptyScript:"",Ce=G.reactiveElementPolyfillSupport,R=(i,t)=>i,H={toAttribute(i,t){switch(t){case Boolean:i=i?Ee:null;break;case Object:case Array:i=i==null?i:JSON.stringify(i)}return i},fromAttribute(i,t){let e=i;switch(t){case Boolean:e=i!==null;break;case Number:e=i===null?null:Number(i);break;case Object:case Array:try{e=JSON.parse(i)}catch{e=null}}return e}},Y=(i,t)=>!ve(i,t),Tt={attribute:!0,type:String,converter:H,reflect:!1,useDefault:!1,hasChanged:Y};Symbol.metadata??=Symbol("metadata"),G.litPropertyMetadata??=new WeakMap;y=class extends HTMLElement{static addInitializer(t){this._$Ei(),(this.l??=[]).push(t)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(t,e=Tt){if(e.state&&(e.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(t)&&((e=Object.create(e)).wrapped=!0),this.elementProperties.set(t,e),!e.noAccessor){let s=Symbol(),r=this.getPropertyDescriptor(t,s,e);r!==void 0&&be(this.prototype,t,r)}}static getPropertyDescriptor(t,e,s){let{get:r,set:n}=xe(this.prototype,t)??{get(){return this[e]},set(o){this[e]=o}};return{get:r,set(o){let l=r?.call(this);n?.call(this,o),this.requestUpdate(t,l,s)},configurable:!0,enumerable:!0}}static getPropertyOptions(t){return this.elementProperties.get(t)??Tt}static _$Ei(){if(this.hasOwnProperty(R("elementProperties")))return;let t=Se(this);t.finalize(),t.l!==void 0&&(this.l=[...t.l]),this.elementProperties=new Map(t.elementProperties)}static finalize(){if(this.hasOwnProperty(R("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(R("properties"))){let e=this.properties,s=[...Ae(e),...we(e)];for(let r of s)this.createProperty(r,e[r])}let t=this[Symbol.metadata];if(t!==null){let e=litPropertyMetadata.get(t);if(e!==void 0)for(let[s,r]of e)this.elementProperties.set(s,r)}this._$Eh=new Map;for(let[e,s]of this.elementProperties){let r=this._$Eu(e,s);r!==void 0&&this._$Eh.set(r,e)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(t){let e=[];if(Array.isArray(t)){let s=new Set(t.flat(1/0).reverse());for(let r of s)e.unshift(ot(r))}else t!==void 0&&e.push(ot(t));return e}static _$Eu(t,e){let s=e.attribute;return s===!1?void 0:typeof s=="string"?s:typeof t=="string"?t.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(t=>this.enableUpdating=t),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(t=>t(this))}addController(t){(this._$EO??=new Set).add(t),this.renderRoot!==void 0&&this.isConnected&&t.hostConnected?.()}removeController(t){this._$EO?.delete(t)}_$E_(){let t=new Map,e=this.constructor.elementProperties;for(let s of e.keys())this.hasOwnProperty(s)&&(t.set(s,this[s]),delete this[s]);t.size>0&&(this._$Ep=t)}createRenderRoot(){let t=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return Et(t,this.constructor.elementStyles),t}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(t=>t.hostConnected?.())}enableUpdating(t){}disconnectedCallback(){this._$EO?.forEach(t=>t.hostDisconnected?.())}attributeChangedCallback(t,e,s){this._$AK(t,s)}_$ET(t,e){let s=this.constructor.elementProperties.get(t),r=this.constructor._$Eu(t,s);if(r!==void 0&&s.reflect===!0){let n=(s.converter?.toAttribute!==void 0?s.converter:H).toAttribute(e,s.type);this._$Em=t,n==null?this.removeAttribute(r):this.setAttribute(r,n),this._$Em=null}}_$AK(t,e){let s=this.constructor,r=s._$Eh.get(t);if(r!==void 0&&this._$Em!==r){let n=s.getPropertyOptions(r),o=typeof n.converter=="function"?{fromAttribute:n.converter}:n.converter?.fromAttribute!==void 0?n.converter:H;this._$Em=r;let l=o.fromAttribute(e,n.type);this[r]=l??this._$Ej?.get(r)??l,this._$Em=null}}requestUpdate(t,e,s,r=!1,n){if(t!==void 0){let o=this.constructor;if(r===!1&&(n=this[t]),s??=o.getPropertyOptions(t),!((s.hasChanged??Y)(n,e)||s.useDefault&&s.reflect&&n===this._$Ej?.get(t)&&!this.hasAttribute(o._$Eu(t,s))))return;this.C(t,e,s)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(t,e,{useDefault:s,reflect:r,wrapped:n},o){s&&!(this._$Ej??=new Map).has(t)&&(this._$Ej.set(t,o??e??this[t]),n!==!0||o!==void 0)||(this._$AL.has(t)||(this.hasUpdated||s||(e=void 0),this._$AL.set(t,e)),r===!0&&this._$Em!==t&&(this._$Eq??=new Set).add(t))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(e){Promise.reject(e)}let t=this.scheduleUpdate();return t!=null&&await t,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[r,n]of this._$Ep)this[r]=n;this._$Ep=void 0}let s=this.constructor.elementProperties;if(s.size>0)for(let[r,n]of s){let{wrapped:o}=n,l=this[r];o!==!0||this._$AL.has(r)||l===void 0||this.C(r,void 0,n,l)}}let t=!1,e=this._$AL;try{t=this.shouldUpdate(e),t?(this.willUpdate(e),this._$EO?.forEach(s=>s.hostUpdate?.()),this.update(e)):this._$EM()}catch(s){throw t=!1,this._$EM(),s}t&&this._$AE(e)}willUpdate(t){}_$AE(t){this._$EO?.forEach(e=>e.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(t)),this.updated(t)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(t){return!0}update(t){this._$Eq&&=this._$Eq.forEach(e=>this._$ET(e,this[e])),this._$EM()}updated(t){}firstUpdated(t){}};y.elementStyles=[],y.shadowRootOptions={mode:"open"},y[R("elementProperties")]=new Map,y[R("finalized")]=new Map,Ce?.({ReactiveElement:y}),(G.reactiveElementVersions??=[]).push("2.1.2")});function It(i,t){if(!ft(i)||!i.hasOwnProperty("raw"))throw Error("invalid template strings array");return Mt!==void 0?Mt.createHTML(t):t}function C(i,t,e=i,s){if(t===f)return t;let r=s!==void 0?e._$Co?.[s]:e._$Cl,n=z(t)?void 0:t._$litDirective$;return r?.constructor!==n&&(r?._$AO?.(!1),n===void 0?r=void 0:(r=new n(i),r._$AT(i,e,s)),s!==void 0?(e._$Co??=[])[s]=r:e._$Cl=r),r!==void 0&&(t=C(i,r._$AS(i,t.values),r,s)),t}var mt,kt,Z,Mt,Ht,v,Lt,Te,w,I,z,ft,ke,lt,D,Ot,Pt,x,Ut,Nt,Dt,gt,m,es,ss,f,d,Rt,A,Me,j,ct,B,T,ht,dt,pt,ut,Oe,zt,k=c(()=>{mt=globalThis,kt=i=>i,Z=mt.trustedTypes,Mt=Z?Z.createPolicy("lit-html",{createHTML:i=>i}):void 0,Ht="$lit$",v=`lit$${Math.random().toFixed(9).slice(2)}$`,Lt="?"+v,Te=`<${Lt}>`,w=document,I=()=>w.createComment(""),z=i=>i===null||typeof i!="object"&&typeof i!="function",ft=Array.isArray,ke=i=>ft(i)||typeof i?.[Symbol.iterator]=="function",lt=`[ 	
\f\r]`,D=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,Ot=/-->/g,Pt=/>/g,x=RegExp(`>|${lt}(?:([^\\s"'>=/]+)(${lt}*=${lt}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),Ut=/'/g,Nt=/"/g,Dt=/^(?:script|style|textarea|title)$/i,gt=i=>(t,...e)=>({_$litType$:i,strings:t,values:e}),m=gt(1),es=gt(2),ss=gt(3),f=Symbol.for("lit-noChange"),d=Symbol.for("lit-nothing"),Rt=new WeakMap,A=w.createTreeWalker(w,129);Me=(i,t)=>{let e=i.length-1,s=[],r,n=t===2?"<svg>":t===3?"<math>":"",o=D;for(let l=0;l<e;l++){let a=i[l],p,u,h=-1,g=0;for(;g<a.length&&(o.lastIndex=g,u=o.exec(a),u!==null);)g=o.lastIndex,o===D?u[1]==="!--"?o=Ot:u[1]!==void 0?o=Pt:u[2]!==void 0?(Dt.test(u[2])&&(r=RegExp("</"+u[2],"g")),o=x):u[3]!==void 0&&(o=x):o===x?u[0]===">"?(o=r??D,h=-1):u[1]===void 0?h=-2:(h=o.lastIndex-u[2].length,p=u[1],o=u[3]===void 0?x:u[3]==='"'?Nt:Ut):o===Nt||o===Ut?o=x:o===Ot||o===Pt?o=D:(o=x,r=void 0);let _=o===x&&i[l+1].startsWith("/>")?" ":"";n+=o===D?a+Te:h>=0?(s.push(p),a.slice(0,h)+Ht+a.slice(h)+v+_):a+v+(h===-2?l:_)}return[It(i,n+(i[e]||"<?>")+(t===2?"</svg>":t===3?"</math>":"")),s]},j=class i{constructor({strings:t,_$litType$:e},s){let r;this.parts=[];let n=0,o=0,l=t.length-1,a=this.parts,[p,u]=Me(t,e);if(this.el=i.createElement(p,s),A.currentNode=this.el.content,e===2||e===3){let h=this.el.content.firstChild;h.replaceWith(...h.childNodes)}for(;(r=A.nextNode())!==null&&a.length<l;){if(r.nodeType===1){if(r.hasAttributes())for(let h of r.getAttributeNames())if(h.endsWith(Ht)){let g=u[o++],_=r.getAttribute(h).split(v),F=/([.?@])?(.*)/.exec(g);a.push({type:1,index:n,name:F[2],strings:_,ctor:F[1]==="."?ht:F[1]==="?"?dt:F[1]==="@"?pt:T}),r.removeAttribute(h)}else h.startsWith(v)&&(a.push({type:6,index:n}),r.removeAttribute(h));if(Dt.test(r.tagName)){let h=r.textContent.split(v),g=h.length-1;if(g>0){r.textContent=Z?Z.emptyScript:"";for(let _=0;_<g;_++)r.append(h[_],I()),A.nextNode(),a.push({type:2,index:++n});r.append(h[g],I())}}}else if(r.nodeType===8)if(r.data===Lt)a.push({type:2,index:n});else{let h=-1;for(;(h=r.data.indexOf(v,h+1))!==-1;)a.push({type:7,index:n}),h+=v.length-1}n++}}static createElement(t,e){let s=w.createElement("template");return s.innerHTML=t,s}};ct=class{constructor(t,e){this._$AV=[],this._$AN=void 0,this._$AD=t,this._$AM=e}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(t){let{el:{content:e},parts:s}=this._$AD,r=(t?.creationScope??w).importNode(e,!0);A.currentNode=r;let n=A.nextNode(),o=0,l=0,a=s[0];for(;a!==void 0;){if(o===a.index){let p;a.type===2?p=new B(n,n.nextSibling,this,t):a.type===1?p=new a.ctor(n,a.name,a.strings,this,t):a.type===6&&(p=new ut(n,this,t)),this._$AV.push(p),a=s[++l]}o!==a?.index&&(n=A.nextNode(),o++)}return A.currentNode=w,r}p(t){let e=0;for(let s of this._$AV)s!==void 0&&(s.strings!==void 0?(s._$AI(t,s,e),e+=s.strings.length-2):s._$AI(t[e])),e++}},B=class i{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(t,e,s,r){this.type=2,this._$AH=d,this._$AN=void 0,this._$AA=t,this._$AB=e,this._$AM=s,this.options=r,this._$Cv=r?.isConnected??!0}get parentNode(){let t=this._$AA.parentNode,e=this._$AM;return e!==void 0&&t?.nodeType===11&&(t=e.parentNode),t}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(t,e=this){t=C(this,t,e),z(t)?t===d||t==null||t===""?(this._$AH!==d&&this._$AR(),this._$AH=d):t!==this._$AH&&t!==f&&this._(t):t._$litType$!==void 0?this.$(t):t.nodeType!==void 0?this.T(t):ke(t)?this.k(t):this._(t)}O(t){return this._$AA.parentNode.insertBefore(t,this._$AB)}T(t){this._$AH!==t&&(this._$AR(),this._$AH=this.O(t))}_(t){this._$AH!==d&&z(this._$AH)?this._$AA.nextSibling.data=t:this.T(w.createTextNode(t)),this._$AH=t}$(t){let{values:e,_$litType$:s}=t,r=typeof s=="number"?this._$AC(t):(s.el===void 0&&(s.el=j.createElement(It(s.h,s.h[0]),this.options)),s);if(this._$AH?._$AD===r)this._$AH.p(e);else{let n=new ct(r,this),o=n.u(this.options);n.p(e),this.T(o),this._$AH=n}}_$AC(t){let e=Rt.get(t.strings);return e===void 0&&Rt.set(t.strings,e=new j(t)),e}k(t){ft(this._$AH)||(this._$AH=[],this._$AR());let e=this._$AH,s,r=0;for(let n of t)r===e.length?e.push(s=new i(this.O(I()),this.O(I()),this,this.options)):s=e[r],s._$AI(n),r++;r<e.length&&(this._$AR(s&&s._$AB.nextSibling,r),e.length=r)}_$AR(t=this._$AA.nextSibling,e){for(this._$AP?.(!1,!0,e);t!==this._$AB;){let s=kt(t).nextSibling;kt(t).remove(),t=s}}setConnected(t){this._$AM===void 0&&(this._$Cv=t,this._$AP?.(t))}},T=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(t,e,s,r,n){this.type=1,this._$AH=d,this._$AN=void 0,this.element=t,this.name=e,this._$AM=r,this.options=n,s.length>2||s[0]!==""||s[1]!==""?(this._$AH=Array(s.length-1).fill(new String),this.strings=s):this._$AH=d}_$AI(t,e=this,s,r){let n=this.strings,o=!1;if(n===void 0)t=C(this,t,e,0),o=!z(t)||t!==this._$AH&&t!==f,o&&(this._$AH=t);else{let l=t,a,p;for(t=n[0],a=0;a<n.length-1;a++)p=C(this,l[s+a],e,a),p===f&&(p=this._$AH[a]),o||=!z(p)||p!==this._$AH[a],p===d?t=d:t!==d&&(t+=(p??"")+n[a+1]),this._$AH[a]=p}o&&!r&&this.j(t)}j(t){t===d?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,t??"")}},ht=class extends T{constructor(){super(...arguments),this.type=3}j(t){this.element[this.name]=t===d?void 0:t}},dt=class extends T{constructor(){super(...arguments),this.type=4}j(t){this.element.toggleAttribute(this.name,!!t&&t!==d)}},pt=class extends T{constructor(t,e,s,r,n){super(t,e,s,r,n),this.type=5}_$AI(t,e=this){if((t=C(this,t,e,0)??d)===f)return;let s=this._$AH,r=t===d&&s!==d||t.capture!==s.capture||t.once!==s.once||t.passive!==s.passive,n=t!==d&&(s===d||r);r&&this.element.removeEventListener(this.name,this,s),n&&this.element.addEventListener(this.name,this,t),this._$AH=t}handleEvent(t){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,t):this._$AH.handleEvent(t)}},ut=class{constructor(t,e,s){this.element=t,this.type=6,this._$AN=void 0,this._$AM=e,this.options=s}get _$AU(){return this._$AM._$AU}_$AI(t){C(this,t)}},Oe=mt.litHtmlPolyfillSupport;Oe?.(j,B),(mt.litHtmlVersions??=[]).push("3.3.3");zt=(i,t,e)=>{let s=e?.renderBefore??t,r=s._$litPart$;if(r===void 0){let n=e?.renderBefore??null;s._$litPart$=r=new B(t.insertBefore(I(),n),n,void 0,e??{})}return r._$AI(i),r}});var yt,b,Pe,jt=c(()=>{L();L();k();k();yt=globalThis,b=class extends y{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let t=super.createRenderRoot();return this.renderOptions.renderBefore??=t.firstChild,t}update(t){let e=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(t),this._$Do=zt(e,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return f}};b._$litElement$=!0,b.finalized=!0,yt.litElementHydrateSupport?.({LitElement:b});Pe=yt.litElementPolyfillSupport;Pe?.({LitElement:b});(yt.litElementVersions??=[]).push("4.2.2")});var Bt=c(()=>{});var X=c(()=>{L();k();jt();Bt()});var qt,Ft=c(()=>{qt=i=>(t,e)=>{e!==void 0?e.addInitializer(()=>{customElements.define(i,t)}):customElements.define(i,t)}});function q(i){return(t,e)=>typeof e=="object"?Ne(i,t,e):((s,r,n)=>{let o=r.hasOwnProperty(n);return r.constructor.createProperty(n,s),o?Object.getOwnPropertyDescriptor(r,n):void 0})(i,t,e)}var Ue,Ne,$t=c(()=>{L();Ue={attribute:!0,type:String,converter:H,reflect:!1,hasChanged:Y},Ne=(i=Ue,t,e)=>{let{kind:s,metadata:r}=e,n=globalThis.litPropertyMetadata.get(r);if(n===void 0&&globalThis.litPropertyMetadata.set(r,n=new Map),s==="setter"&&((i=Object.create(i)).wrapped=!0),n.set(e.name,i),s==="accessor"){let{name:o}=e;return{set(l){let a=t.get.call(this);t.set.call(this,l),this.requestUpdate(o,a,i,!0,l)},init(l){return l!==void 0&&this.C(o,void 0,i,l),l}}}if(s==="setter"){let{name:o}=e;return function(l){let a=this[o];t.call(this,l),this.requestUpdate(o,a,i,!0,l)}}throw Error("Unsupported decorator location: "+s)}});function Wt(i){return q({...i,state:!0,attribute:!1})}var Kt=c(()=>{$t();});var Vt=c(()=>{});var M=c(()=>{});var Gt=c(()=>{M();});var Yt=c(()=>{M();});var Zt=c(()=>{M();});var Xt=c(()=>{M();});var Jt=c(()=>{M();});var Qt=c(()=>{Ft();$t();Kt();Vt();Gt();Yt();Zt();Xt();Jt()});var Q,tt,O,_t=c(()=>{Q={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},tt=i=>(...t)=>({_$litDirective$:i,values:t}),O=class{constructor(t){}get _$AU(){return this._$AM._$AU}_$AT(t,e,s){this._$Ct=t,this._$AM=e,this._$Ci=s}_$AS(t,e){return this.update(t,e)}update(t,e){return this.render(...e)}}});var vt,te=c(()=>{k();_t();vt=tt(class extends O{constructor(i){if(super(i),i.type!==Q.ATTRIBUTE||i.name!=="class"||i.strings?.length>2)throw Error("`classMap()` can only be used in the `class` attribute and must be the only part in the attribute.")}render(i){return" "+Object.keys(i).filter(t=>i[t]).join(" ")+" "}update(i,[t]){if(this.st===void 0){this.st=new Set,i.strings!==void 0&&(this.nt=new Set(i.strings.join(" ").split(/\s/).filter(s=>s!=="")));for(let s in t)t[s]&&!this.nt?.has(s)&&this.st.add(s);return this.render(t)}let e=i.element.classList;for(let s of this.st)s in t||(e.remove(s),this.st.delete(s));for(let s in t){let r=!!t[s];r===this.st.has(s)||this.nt?.has(s)||(r?(e.add(s),this.st.add(s)):(e.remove(s),this.st.delete(s)))}return f}})});var ee=c(()=>{te()});var se,Re,re,ie=c(()=>{k();_t();se="important",Re=" !"+se,re=tt(class extends O{constructor(i){if(super(i),i.type!==Q.ATTRIBUTE||i.name!=="style"||i.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(i){return Object.keys(i).reduce((t,e)=>{let s=i[e];return s==null?t:t+`${e=e.includes("-")?e:e.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${s};`},"")}update(i,[t]){let{style:e}=i.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(t)),this.render(t);for(let s of this.ft)t[s]==null&&(this.ft.delete(s),s.includes("-")?e.removeProperty(s):e[s]=null);for(let s in t){let r=t[s];if(r!=null){this.ft.add(s);let n=typeof r=="string"&&r.endsWith(Re);s.includes("-")||n?e.setProperty(s,n?r.slice(0,-11):r,n?se:""):e[s]=r}}return f}})});var ne=c(()=>{ie()});function oe(i,t){return i?.language===t.language&&i.connected===t.connected&&i.locale===t.locale&&i.themes.darkMode===t.themes.darkMode}function ae(i){return i?.message??String(i)}var bt=c(()=>{"use strict"});function et(i){let t=He[i]??"mdi:help";return m`<ha-icon icon=${t} aria-hidden="true"></ha-icon>`}var He,le,ce=c(()=>{"use strict";X();He={present:"mdi:check-bold",in:"mdi:check-bold",late:"mdi:clock-outline",absent:"mdi:close-thick",expected:"mdi:minus",excused:"mdi:note-text-outline",visitor:"mdi:account-arrow-right",out:"mdi:logout",unknown:"mdi:help"};le=N`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`});var xt,Le,De,Ie,st,he=c(()=>{"use strict";bt();xt=25e3,Le=5e3,De=4e3,Ie=1e3,st=class{constructor(t,e){this.host=t;this.buildRequest=e;this.isBridgeOffline=!1;this.lastBoardAt=0;this.lastGreetingAt=0;this.silentSince=-1/0;t.addController(this)}get isStale(){let t=performance.now()-this.lastBoardAt>xt;return this.isBridgeOffline||t||!this.host.hass?.connected}get now(){return this.board?Date.parse(this.board.time)+performance.now()-this.lastBoardAt:Date.now()}hostConnected(){this.tickTimer=window.setInterval(()=>this.tick(),Ie),this.resubscribe()}hostDisconnected(){window.clearInterval(this.tickTimer),this.tickTimer=void 0,this.unsubscribe()}resubscribe(){this.unsubscribe();let{hass:t}=this.host,e=this.buildRequest();if(!t?.connected||!e||!this.tickTimer)return;this.silentSince=performance.now();let s=r=>this.onMessage(r);this.subscription=t.connection.subscribeMessage(s,e,{resubscribe:!1}).catch(r=>{this.error=ae(r),this.silentSince=performance.now()-xt+Le})}unsubscribe(){this.host.hass?.connected&&this.subscription?.then(t=>t?.()).catch(()=>{}),this.subscription=void 0,this.silentSince=-1/0}onMessage({board:t,greeting:e}){let s=performance.now();this.silentSince=s,e?(this.greeting=e,this.lastGreetingAt=s):this.isBridgeOffline=!t,t&&(this.board=t,this.lastBoardAt=s,this.error=void 0),this.host.requestUpdate()}tick(){this.host.hass?.connected?performance.now()-this.silentSince>xt&&this.resubscribe():this.unsubscribe(),performance.now()-this.lastGreetingAt>De&&(this.greeting=void 0),this.host.requestUpdate()}}});var de,pe=c(()=>{"use strict";X();de=N`
  :host { display: block; container-type: inline-size; }
  ha-card {
    --u: 1cqw;
    box-sizing: border-box; position: relative; overflow: hidden;
    display: flex; flex-direction: column; gap: var(--u);
    height: 58cqw; padding: calc(1.4 * var(--u)) calc(1.6 * var(--u));
    color: var(--primary-text-color); line-height: 1.1;
  }
  ha-card.fills {
    --u: min(1cqw, 1.7dvh);
    height: calc(100dvh - var(--header-height, 56px)); border: none; border-radius: 0;
  }
  ha-icon { --mdc-icon-size: 1em; display: flex; flex: none; }
  h1, p, ul { margin: 0; padding: 0; }

  header { display: flex; gap: calc(2 * var(--u)); justify-content: space-between; }
  .what { min-width: 0; }
  .what > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .room, .day { font-size: calc(2.2 * var(--u)); line-height: 1.25; color: var(--secondary-text-color); }
  .room { font-weight: 500; }
  h1 { font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  h1 small { margin-inline-start: .4em; font-size: .5em; font-weight: 400; }
  .when { flex: none; text-align: end; }
  time { display: block; font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  time, .counts b { font-variant-numeric: tabular-nums; }

  .tiles {
    flex: 1; min-height: 0; list-style: none; container-type: size;
    display: grid; gap: calc(.6 * var(--u));
    grid-template: repeat(var(--rows), minmax(0, 1fr)) / repeat(var(--columns), minmax(0, 1fr));
  }
  .tiles li {
    box-sizing: border-box; display: flex; align-items: center; gap: .25em; overflow: hidden;
    padding: 0 .35em; border: 2px solid transparent; border-radius: calc(.9 * var(--u));
    background: var(--mark); color: var(--on-mark); font-weight: 600;
    font-size: min(13cqw / var(--columns), 35cqh / var(--rows), 4 * var(--u));
    transition: background .3s, color .3s;
  }
  .tiles li.expected { border: 2px dashed var(--secondary-text-color); font-weight: 400; }
  .tiles span {
    display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
    overflow: hidden; overflow-wrap: anywhere; line-height: 1.08; padding-bottom: .08em;
  }
  .tiles .long { font-size: .8em; }
  .stale .tiles, .stale .counts { opacity: .4; filter: grayscale(1); }
  .rest {
    flex: 1; display: grid; place-content: center; gap: var(--u); text-align: center;
    font-size: calc(3 * var(--u)); color: var(--secondary-text-color);
  }
  .rest b { font-size: 2.2em; color: var(--primary-text-color); }

  footer {
    display: flex; align-items: center; justify-content: space-between; gap: calc(2 * var(--u));
    font-size: calc(2 * var(--u)); white-space: nowrap;
  }
  .counts { display: flex; gap: calc(1.8 * var(--u)); list-style: none; }
  .counts li { display: flex; align-items: center; gap: .3em; }
  .counts b { font-size: 1.7em; }
  .counts ha-icon { padding: .2em; border-radius: .3em; background: var(--mark); color: var(--on-mark); }
  .counts .expected ha-icon { outline: 2px dashed var(--secondary-text-color); outline-offset: -2px; }
  .next { min-width: 0; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }

  .warning {
    display: flex; align-items: center; justify-content: center; gap: .4em; padding: .3em;
    border-radius: calc(.9 * var(--u)); background: #c62f2f; color: #fff;
    font-size: calc(2.6 * var(--u)); font-weight: 700;
  }
  .greeting {
    position: absolute; inset: 0 0 auto; box-sizing: border-box; height: calc(10.8 * var(--u));
    display: flex; align-items: center; gap: .3em; padding: 0 .4em; white-space: nowrap;
    background: var(--mark); color: var(--on-mark); font-size: calc(6 * var(--u)); font-weight: 700;
    animation: arrive .2s ease-out;
  }
  .greeting span { flex: 1; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }
  .greeting small { font-size: .55em; font-weight: 500; }
  @keyframes arrive { from { transform: translateY(-100%); } }
  @media (prefers-reduced-motion) { .greeting { animation: none; } }

  @container (max-width: 640px) {
    ha-card, ha-card.fills { --u: 7px; height: auto; }
    h1, time { font-size: 28px; }
    h1 small { display: block; margin: 0; font-size: 15px; }
    .tiles { flex: none; container-type: normal; grid-template: none / 1fr 1fr; gap: 6px; }
    .tiles li { height: 48px; font-size: 17px; }
    .rest { flex: none; padding: 48px 0; }
    footer { order: 1; flex-wrap: wrap; }
    .counts { flex-wrap: wrap; }
    .tiles, .rest { order: 2; }
    .greeting { height: 104px; flex-wrap: wrap; align-content: center; font-size: 26px; }
    .greeting small { flex-basis: 100%; }
  }
`});var me={};ye(me,{TapgateBoard:()=>$});function Ve(i){return i.split(/[ -]/).some(e=>e.length>je)||i.length>Be}var ue,ze,je,Be,qe,Fe,We,Ke,$,fe=c(()=>{"use strict";X();Qt();ee();ne();bt();rt();ce();he();pe();it();ue=["present","late","expected"],ze=[...ue,"absent","excused","visitor","in"],je=10,Be=19,qe=3,Fe=3,We=.7,Ke=" ",$=class extends b{constructor(){super(...arguments);this.config={};this.t=S(E,"en");this.feed=new st(this,()=>{let{entity:e,short_names:s=!1}=this.config;return e?{type:"tapgate/board",entity_id:e,short_names:s}:void 0})}static getConfigForm(){let e=S(E,document.documentElement.lang);return{schema:[{name:"entity",required:!0,selector:{entity:{filter:{integration:"tapgate",domain:["sensor","calendar"]}}}},{name:"title",selector:{text:{}}},{name:"short_names",selector:{boolean:{}}}],computeLabel:({name:r})=>e(r)}}static getStubConfig(e){return{entity:Object.values(e.entities).find(r=>r.platform==="tapgate"&&r.translation_key==="inside")?.entity_id??""}}setConfig(e){this.config=e,this.feed.board=void 0,this.feed.resubscribe()}getCardSize(){return 12}getGridOptions(){return{columns:"full"}}shouldUpdate(e){if(!this.hass)return!1;let s=e.get("hass");return e.has("hass")&&!oe(s,this.hass)&&(this.t=S(E,this.hass.language),this.cachedFormatter=void 0,s?.connected!==this.hass.connected&&this.feed.resubscribe()),!0}render(){let{board:e,greeting:s,isStale:r,error:n}=this.feed,o=vt({fills:this.layout==="panel",stale:r});if(!e||!this.hass){let a=n??this.t(this.config.entity?"loading":"choose");return m`<ha-card class=${o}><p class="rest">${a}</p></ha-card>`}let l=this.formatterFor(this.hass,e.time_zone);return m`<ha-card class=${o}>
      ${this.renderHeader(e,l)}
      ${this.renderWarning(e,l)}
      ${this.renderBody(e,l)}
      ${this.renderFooter(e,l)}
      <div role="status">${s?this.renderGreeting(s):d}</div>
    </ha-card>`}formatterFor(e,s){return this.cachedFormatter?.timeZone!==s&&(this.cachedFormatter={timeZone:s,formatter:new W(e,s)}),this.cachedFormatter.formatter}renderHeader(e,s){let{lesson:r}=e,n=this.config.title||e.room,o=r&&`${s.time(r.starts)} – ${s.time(r.ends)}`;return m`<header>
      <div class="what">
        <p class="room">${this.lineAboveTitle(e,n)}</p>
        <h1>${r?m`${r.name}<small>${o}</small>`:n}</h1>
      </div>
      <div class="when">
        <p class="day">${s.longDay(this.feed.now)}</p>
        <time>${s.time(this.feed.now)}</time>
      </div>
    </header>`}lineAboveTitle(e,s){return e.lesson?`${s} · ${e.lesson.group}`:e.has_lessons?this.t("noLesson"):Ke}renderWarning(e,s){if(e.available&&!this.feed.isStale)return d;let r=this.feed.isStale?this.t("stale",{time:s.time(e.time)}):this.t("readerDown");return m`<p class="warning" role="alert"><ha-icon icon="mdi:alert"></ha-icon>${r}</p>`}renderBody(e,s){let{tiles:r,lesson:n,next:o}=e;if(e.has_lessons&&!n&&o){let u=`${o.group} · ${this.formatStart(o,s)}`;return m`<p class="rest">${this.t("next")}<b>${o.name}</b>${u}</p>`}if(!r.length)return m`<p class="rest">${this.explainNoTiles(e)}</p>`;let l=Math.max(qe,Math.ceil(Math.sqrt(r.length*We))),a=Math.max(Fe,Math.ceil(r.length/l)),p=re({"--columns":l,"--rows":a});return m`<ul class="tiles" style=${p}>${r.map(u=>this.renderTile(u))}</ul>`}explainNoTiles(e){return e.lesson?this.t("noPupils"):this.t(e.has_lessons?"noLesson":"nobody")}renderTile(e){let s=e.name??"";return m`<li class=${e.status} aria-label="${s}: ${this.t(e.status)}">
      ${et(e.status)}<span class=${vt({long:Ve(s)})}>${s}</span>
    </li>`}renderFooter(e,s){if(e.has_lessons&&!e.lesson)return d;let r=Math.round(e.unavailable_seconds/60);return m`<footer>
      <ul class="counts">
        ${this.renderCounts(e)}
      </ul>
      <p class="next">
        ${r?m`${this.t("gap",{minutes:r})}<br>`:d}
        ${e.next?this.renderNextLesson(e.next,s):d}
      </p>
    </footer>`}renderCounts(e){let s=o=>e.tiles.filter(l=>l.status===o).length,r=e.has_lessons?ue:["in"];return ze.filter(o=>s(o)>0||r.includes(o)).map(o=>m`<li class=${o}>
        ${et(o)}<b>${s(o)}</b>${this.t(o)}
      </li>`)}renderNextLesson(e,s){return m`${this.t("next")}: <b>${e.name}</b> ${this.formatStart(e,s)}`}formatStart({starts:e},s){let r=s.isoDate(e),n=s.time(e);return r===s.isoDate(this.feed.now)?n:`${s.shortDay(r)}, ${n}`}renderGreeting({name:e,status:s}){let r=s==="out"?"goodbye":"hello",n=e?this.t(r,{name:e}):this.t("unknownCard");return m`<div class="greeting ${s}">
      ${et(s)}<span>${n}</span><small>${this.t(s)}</small>
    </div>`}};$.styles=[le,de],P([q({attribute:!1})],$.prototype,"hass",2),P([q()],$.prototype,"layout",2),P([Wt()],$.prototype,"config",2),$=P([qt("tapgate-board")],$)});rt();it();customElements.whenDefined("home-assistant").then(async()=>{await Promise.resolve().then(()=>(fe(),me));let i=S(E,document.documentElement.lang),t=window;t.customCards??=[],t.customCards.push({type:"tapgate-board",name:i("card"),description:i("about"),preview:!1})});
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/class-map.js:
lit-html/directives/style-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
